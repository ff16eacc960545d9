using Dft.Seed.Jobs;

namespace Dft.Tests.Seed;

public sealed class ProgramTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    [Fact]
    public async Task ARunWritesItsFilesAndNothingElseAndKeepsThemFromAnotherJob()
    {
        sandbox.Write("job.toml", Sandbox.QuickJob);
        var run = await sandbox.Start("run job.toml").Exits(0);
        var result = sandbox.Result();
        Assert.Contains($"formation energy    {(double)result["formationEnergyEv"]!:F4} eV", run.Output);
        Assert.Matches(@"self-consistency 1, residual \S+ Ha", run.Errors);
        Assert.DoesNotContain('\e', run.Errors);
        Assert.Equal(["atoms.xyz", "corrector.cube", "density.cube", "job.toml", "qcdft.log", "report.html", "result.json"], Directory.GetFiles(sandbox.Folder, "*", SearchOption.AllDirectories).Select(Path.GetFileName).Order());
        Assert.Equal((1, true, "gauss"), ((int)result["formatVersion"]!, (bool)result["converged"]!, (string?)result["method"]));
        Assert.InRange((long)result["atoms"]!, 10_000, 11_500);
        Assert.All(result.AsObject().Select(entry => entry.Key), key => Assert.Contains($"`{key}`", Manual("results.md")));

        // The recorded settings repeat the run without the rules.
        string numerics = string.Concat(result["settings"]!["numerics"]!.AsObject().Select(entry => $"{entry.Key} = {entry.Value!.ToJsonString()}\n"));
        sandbox.Write("again.toml", Sandbox.QuickJob[..Sandbox.QuickJob.IndexOf("grid", StringComparison.Ordinal)].Replace("draft", "fine", StringComparison.Ordinal) + numerics);
        string bits = sandbox.Bits();
        Assert.Contains("holds the results of another job, which differs in electrons.accuracy", (await sandbox.Start("run again.toml --out job.out").Exits(2)).Errors);
        Assert.Equal(bits, sandbox.Bits());
        await sandbox.Start("run again.toml --out job.out --overwrite").Exits(0);
        Assert.Equal("fine", (string?)sandbox.Result()["settings"]!["electrons"]!["accuracy"]);
        Assert.Equal(bits, sandbox.Bits());
    }

    [Fact]
    public async Task AnUnconvergedRunExitsWithThreeAndGoesOnOnceItsLimitIsRaised()
    {
        sandbox.Write("job.toml", Sandbox.QuickJob + "max_scf_iterations = 1");
        var run = await sandbox.Start("run job.toml").Exits(3);
        Assert.Contains("NOT CONVERGED", run.Errors);
        Assert.Equal("", run.Output.Trim());
        Assert.False((bool)sandbox.Result()["converged"]!);
        Assert.Null(sandbox.Result()["formationEnergyEv"]);

        sandbox.Write("job.toml", Sandbox.QuickJob);
        Assert.Contains("going on from 3 answers", (await sandbox.Start("run job.toml").Exits(0)).Errors);
    }

    [Fact]
    public async Task APerfectCrystalReportsItsStressAndItsEnergyAtZeroSmearing()
    {
        sandbox.Write("job.toml", "[crystal]\nlattice = 'bcc'\nelement = 'Mg'\na = '3.4 angstrom'\n[electrons]\nsmearing = '15000 K'\naccuracy = 'draft'");
        await sandbox.Start("run job.toml").Exits(0);
        var result = sandbox.Result();
        double Value(string key) => (double)result[key]!;
        Assert.Equal(Value("freeEnergyPerAtomEv") + 15000 * 8.617333262e-5 * Value("entropyPerAtomKb") / 2, Value("zeroSmearingEnergyPerAtomEv"), 1e-8);
        Assert.True((double)result["stressGPa"]![0]! < -1, "A compressed crystal's stress is negative.");
        Assert.Equal([1.7, 1.7, 1.7], result["resolvedAtoms"]![1]!["positionAngstrom"]!.AsArray().Select(x => Math.Round((double)x!, 9)));
        Assert.All(result.AsObject().Select(entry => entry.Key), key => Assert.Contains($"`{key}`", Manual("results.md")));
    }

    [Fact]
    public async Task HelpVersionAndCheckAnswerWithoutComputing()
    {
        Assert.Contains("worker", (await sandbox.Start("--help").Exits(0)).Output);
        Assert.Matches(@"^\d+\.\d+\.\d+", (await sandbox.Start("--version").Exits(0)).Output);
        sandbox.Write("job.toml", Sandbox.QuickJob);
        Assert.Matches(@"(?s)sampling points.*estimated time.*estimated memory", (await sandbox.Start("check job.toml").Exits(0)).Output);
        Assert.Single(Directory.GetFileSystemEntries(sandbox.Folder));
    }

    /// <summary>A built-in potential stands in for the one that a user downloads.</summary>
    [Fact]
    public void EveryExampleIsAValidJob() => Assert.All(Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "examples")), path =>
    {
        sandbox.Write("job.toml", File.ReadAllText(path).Replace("Al.psp8", "empty-core", StringComparison.Ordinal));
        Assert.True(Feasibility.Of(JobReader.Read(Path.Combine(sandbox.Folder, "job.toml"))).Max(run => run.MemoryBytes) < 4e9);
    });

    [Fact]
    public void TheManualNamesEveryJobKey() =>
        Assert.All(JobKeys.ByTable.Where(table => table.Key != "").SelectMany(table => table.Value), key => Assert.Contains($"`{key}`", Manual("jobs.md")));

    public void Dispose() => sandbox.Dispose();

    private static string Manual(string page) => File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "docs", page));
}
