using Dft.Actors.Checkpoints;
using Dft.Actors.Hosting;
using Dft.Numerics.Problems;
using Dft.Numerics.Workflows;
using Dft.Seed.Jobs;
using Dft.Seed.Reports;
using Dft.Tests.Numerics.Problems;

namespace Dft.Tests.Actors;

/// <summary>Each kind of loop goes on from its saved state, without the answers that led to it.</summary>
[Trait("Tier", "Slow")]
public sealed class ResumeTests : IDisposable
{
    private const string HotMagnesium = """
        crystal = { lattice = "hcp", element = "Mg", a = "6.175 bohr", c = "10.068 bohr" }
        electrons = { smearing = "2 eV", accuracy = "draft" }

        """;

    private const string Vacancy =
        HotMagnesium
        + """
            domain = { atoms = 1000 }
            defects = [{ type = "vacancy", site = [0, 0, 0] }]
            task = { relax = true }
            [numerics]
            grid = [6, 6, 10]
            stencil_order = 6
            box_half_width = "8 bohr"
            resolved_radius = "9 bohr"
            force_tolerance = "10 meV/angstrom"
            """;

    private const string GroundStateVacancy = """
        crystal = { lattice = "fcc", element = "Mg", a = "8.5 bohr" }
        electrons = { smearing = "0 eV", accuracy = "draft" }
        domain = { atoms = 1000 }
        defects = [{ type = "vacancy", site = [0, 0, 0] }]
        task = { relax = true }
        [numerics]
        grid = [8, 8, 8]
        stencil_order = 6
        box_half_width = "18.5 bohr"
        resolved_radius = "7 bohr"
        force_tolerance = "1 meV/angstrom"
        """;

    private const string Fault =
        HotMagnesium
        + """
            defects = [{ type = "fault", plane = "basal", slip = [0.33333333, 0.66666667, 0], steps = 2 }]
            task = { relax = true }
            numerics = { grid = [6, 6, 10], stencil_order = 6, box_half_width = "8 bohr" }
            """;

    private const string FullResolution = """
        electrons = { smearing = "4 eV", accuracy = "draft", method = "gauss" }
        task = { relax = true }
        numerics = { grid = [6, 6, 6], stencil_order = 4, box_half_width = "6 bohr" }
        [crystal]
        unit = "bohr"
        cell = [[6.8, 0, 0], [0, 6.8, 0], [0, 0, 6.8]]
        species = ["Mg", "Mg"]
        fractional = [[0, 0, 0], [0.53, 0.5, 0.5]]
        """;

    private const string Sweep =
        HotMagnesium
        + """
            numerics = { grid = [6, 6, 10], k_mesh = [2, 2, 2] }
            sweep = { smearing = ["2 eV", "3 eV", "4 eV"] }
            """;

    private readonly Sandbox sandbox = new();
    private readonly List<string> stages = [];
    private readonly List<string> notices = [];

    [Theory]
    [InlineData(Fault, "slip 2 of 2, relaxation step", "slip 1 of 2")]
    [InlineData(FullResolution, "relaxation step 3", "relaxation step 1")]
    [InlineData(GroundStateVacancy, "relaxation step 2", "relaxation step 1")]
    [InlineData(Sweep, "run 3 of 3", "run 1 of 3")]
    public async Task ASavedStateGivesTheSameBitsAndSkipsWhatLedToIt(
        string text,
        string copiedAt,
        string skipped
    )
    {
        Job job = JobReader.Read(sandbox.Write("job.toml", text));
        await AssertResumesExactly(job, await Solve(job, "first", copiedAt), skipped);
    }

    /// <summary>
    /// A slightly different smearing stands for a later build's method: no stored answer fits it.
    /// </summary>
    [Fact]
    public async Task ARelaxationGoesOnFromItsStateAndAnotherMethodFromItsPositions()
    {
        Job job = JobReader.Read(sandbox.Write("job.toml", Vacancy));
        var undisturbed = await Solve(job, "first", copiedAt: "relaxation step 2");
        File.Copy(PathsIn("copy").Newest, PathsIn("second copy").Newest);
        await AssertResumesExactly(job, undisturbed, skipped: "relaxation step 1");

        string otherMethod = Vacancy.Replace("2 eV", "2.0001 eV", StringComparison.Ordinal);
        Outcome resumed = (
            await Solve(JobReader.Read(sandbox.Write("other.toml", otherMethod)), "second copy")
        )[0];
        Assert.Contains("computed again, from its last positions", Assert.Single(notices));
        Assert.Contains("moving the atoms to their positions in the checkpoint", stages);
        ResolvedAtoms.AssertSamePositions(undisturbed[0], resumed, tolerance: 0.005);

        // After a step of their own, the atoms go to the stored positions.
        var stored = undisturbed[0].History.Trajectory[1];
        var reached = resumed.History.Trajectory[2];
        Assert.All(stored.Zip(reached), atom =>
            Assert.InRange((atom.First.Position - atom.Second.Position).Length, 0, 1e-9)
        );

        // The two paths stop at different points within the force tolerance f. A dozen atoms on springs of
        // k = 1 eV/Å² may then each be f²/2k above their minimum.
        Assert.Equal(
            undisturbed[0].Result!.RelaxationEnergy!.Value,
            resumed.Result!.RelaxationEnergy!.Value,
            6e-4 * Models.Ev
        );
    }

    /// <summary>Only the latest passes keep their bases, and a resumed run must need no other.</summary>
    [Fact]
    public async Task TheGroundStateGoesOnFromItsLastPassWithTheSameBits()
    {
        string unrelaxed = GroundStateVacancy.Replace(
            "relax = true",
            "relax = false",
            StringComparison.Ordinal
        );
        Job job = JobReader.Read(sandbox.Write("job.toml", unrelaxed));
        var undisturbed = await Solve(job, "first", copiedAt: "formation energy");

        var resumed = await Solve(job, "copy");

        Assert.Empty(notices);
        Assert.Equal(undisturbed.Select(Everything), resumed.Select(Everything));
    }

    public void Dispose() => sandbox.Dispose();

    private static string Everything(Outcome run) =>
        $"{run.Archived ?? ResultFile.Archive(run)} {string.Join(' ', run.History.Residuals)}";

    private CheckpointPaths PathsIn(string name) =>
        new(Directory.CreateDirectory(sandbox.PathOf(name)).FullName);

    private async Task AssertResumesExactly(Job job, ImmutableArray<Outcome> undisturbed, string skipped)
    {
        static IEnumerable<ResolvedAtom> Path(Outcome run) =>
            run.History.Trajectory.SelectMany(frame => frame);

        Assert.Contains(stages, stage => stage.Contains(skipped, StringComparison.Ordinal));
        var resumed = await Solve(job, "copy");
        Assert.DoesNotContain(stages, stage => stage.Contains(skipped, StringComparison.Ordinal));
        Assert.Empty(notices);
        Assert.Equal(undisturbed.Select(Everything), resumed.Select(Everything));
        Assert.Equal(Path(undisturbed[^1]), Path(resumed[^1]));
    }

    /// <param name="job">It saves its loops' states at every chance.</param>
    /// <param name="folder">That of its checkpoint.</param>
    /// <param name="copiedAt">
    /// At the first stage with these words, the checkpoint is copied to "copy".
    /// </param>
    private Task<ImmutableArray<Outcome>> Solve(Job job, string folder, string? copiedAt = null)
    {
        var paths = PathsIn(folder);
        var journal = new Journal(paths, job.Fingerprint(), StoredCheckpoint.Find(paths, Assert.Fail))
        {
            BatchesPerState = 0,
        };
        void OnStage(string stage)
        {
            stages.Add(stage);
            if (
                copiedAt is not null
                && stage.Contains(copiedAt, StringComparison.Ordinal)
                && !PathsIn("copy").AnyExists
            )
                File.Copy(paths.Newest, PathsIn("copy").Newest);
        }

        stages.Clear();
        var options = new RunOptions
        {
            Threads = job.IsSweep ? 1 : 2,
            Journal = journal,
            Archive = ResultFile.Archive,
            Report = progress => OnStage(progress.Stage),
            Notify = notices.Add,
        };
        return Models.SolveAll(job.Problems, options);
    }
}
