using Dft.Actors.Checkpoints;

namespace Dft.Tests.Actors;

/// <summary>A run that is stopped in any way goes on from its checkpoint, and ends the same.</summary>
public sealed class CheckpointTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public CheckpointTests() => sandbox.Write("job.toml", Undisturbed.Job);

    private CheckpointPaths Checkpoint => new(sandbox.PathOf("job.out"));

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task AnInterruptExitsWith130AndOnlyTheSameJobGoesOn()
    {
        var interrupted = sandbox.Start("run job.toml --threads 1");
        await interrupted.Says("self-consistency 1");
        interrupted.Signal("STOP");
        var rival = await sandbox.Start("run job.toml").Exits(2);
        Assert.Contains("another run is using this folder", rival.Errors);

        // SIGTERM takes the same path as Ctrl-C, which a shell disables in its background jobs.
        interrupted.Signal("TERM");
        interrupted.Signal("CONT");
        await interrupted.Exits(130);
        Assert.Contains("interrupted; the same command goes on from the checkpoint", interrupted.Errors);

        sandbox.Write("other.toml", Undisturbed.Job.Replace("2 eV", "3 eV", StringComparison.Ordinal));
        var otherJob = await sandbox.Start("run other.toml --out job.out").Exits(2);
        Assert.Contains("checkpoint of another job, which differs in electrons.smearing;", otherJob.Errors);

        var resumed = await Resume();
        Assert.Matches("going on from [3-9] answers", resumed.Errors);
        Assert.DoesNotContain("computed again", resumed.Errors);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task AFullDiskIsNamedAndNeitherItNorADamagedRecordSpoilsTheRest()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs prlimit.");
        var run = sandbox.StartInShell("trap '' XFSZ", "run job.toml --threads 1");
        await run.Says("self-consistency 1");
        run.Signal("STOP");
        byte[] before = File.ReadAllBytes(Checkpoint.Newest);

        // The next record fits only in part.
        run.LimitFileSize(before.Length + 100);
        run.Signal("CONT");
        await run.Exits(1);
        Assert.Matches("checkpoint.bin could not be written .*; the same command goes on from", run.Errors);
        byte[] after = File.ReadAllBytes(Checkpoint.Newest);
        Assert.Equal(before, after[..^100]);

        after[after.Length / 2] ^= 1;
        File.WriteAllBytes(Checkpoint.Newest, after);
        var resumed = await Resume();
        Assert.Contains("is damaged; what that part held is computed again", resumed.Errors);
        Assert.Matches("going on from [2-9] answers", resumed.Errors);
    }

    [Fact]
    public async Task ARunThatHasSavedNothingPromisesNoCheckpoint()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs /dev/full.");
        Directory.CreateDirectory(sandbox.PathOf("job.out"));
        File.CreateSymbolicLink(AtomicFile.PartialPath(Checkpoint.Newest), "/dev/full");

        var run = await sandbox.Start("run job.toml").Exits(1);
        Assert.Matches(
            @"could not be written \(No space left on device.*; no checkpoint had been written",
            run.Errors
        );
    }

    /// <summary>
    /// The first two members fail. The second command computes none of the four again.
    /// </summary>
    [Fact]
    [Trait("Tier", "Slow")]
    public async Task ASweepKeepsTheMembersThatConvergeAfterOthersHaveFailed()
    {
        const string Sweep = """
            crystal = { lattice = "fcc", element = "Al", a = "7.6 bohr" }
            electrons = { smearing = "1 eV", accuracy = "draft" }
            numerics = { k_mesh = [2, 2, 2] }
            sweep = { max_scf_iterations = [1, 60], smearing = ["0.8 eV", "0.9 eV"] }
            """;
        sandbox.Write("job.toml", Sweep);
        await sandbox.Start("run job.toml --threads 1").Exits(3);
        string firstRuns = sandbox.Result()["runs"]!.ToJsonString();

        var again = await sandbox.Start("run job.toml --threads 1").Exits(3);
        Assert.Contains("going on from 4 answers", again.Errors);
        Assert.DoesNotContain(", residual", again.Errors);
        Assert.Equal(firstRuns, sandbox.Result()["runs"]!.ToJsonString());
    }

    /// <summary>Planning this void takes minutes, and never looks for an interrupt.</summary>
    [Theory]
    [InlineData("check")]
    [InlineData("run")]
    public async Task OneInterruptEndsTheLongestPlanning(string command)
    {
        const string Void = """
            crystal = { lattice = "hcp", element = "Mg", a = "6.175 bohr", c = "10.068 bohr" }
            electrons = { smearing = "2 eV", accuracy = "draft" }
            domain = { atoms = 1e6 }
            defects = [{ type = "void", site = [0, 0, 0], radius = "60 bohr" }]
            numerics = { grid = [6, 6, 10], stencil_order = 6 }
            """;
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs /proc.");
        sandbox.Write("job.toml", Void);
        var planning = sandbox.Start($"{command} job.toml");
        await planning.HasComputedFor(TimeSpan.FromSeconds(1.5));
        planning.Signal("TERM");

        await planning.Exits(130);
        Assert.Equal("qcdft: interrupted", planning.Errors.Trim());
        Assert.Empty(planning.Output);
    }

    public void Dispose() => sandbox.Dispose();

    /// <summary>Runs the job again. It must end as an undisturbed run does.</summary>
    private async Task<Qcdft> Resume()
    {
        var run = sandbox.Start("run job.toml");
        await run.EndsTheSame(sandbox);
        return run;
    }
}
