using System.Text.Json.Nodes;
using Dft.Seed.Jobs;

namespace Dft.Tests.Seed;

/// <summary>The program as a user runs it: its files, its exit codes and its manual.</summary>
public sealed class ProgramTests : IDisposable
{
    private const double BoltzmannEvPerKelvin = 8.617333262e-5;

    private readonly Sandbox sandbox = new();

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task ARunWritesItsFilesAndNothingElseAndKeepsThemFromAnotherJob()
    {
        sandbox.Write("job.toml", Sandbox.QuickJob);

        var run = await sandbox.Start("run job.toml").Exits(0);

        JsonNode result = sandbox.Result();
        Assert.Contains($"formation energy    {(double)result["formationEnergyEv"]!:F4} eV", run.Output);
        Assert.Matches(@"self-consistency 1, residual \S+ Ha", run.Errors);
        Assert.DoesNotContain('\e', run.Errors);

        string[] expectedFiles =
        [
            "atoms.xyz",
            "corrector.cube",
            "density.cube",
            "job.toml",
            "qcdft.log",
            "report.html",
            "result.json",
        ];
        string[] paths = Directory.GetFiles(sandbox.Folder, "*", SearchOption.AllDirectories);
        Assert.Equal(expectedFiles, paths.Select(path => Path.GetFileName(path)).Order());

        Assert.Equal(1, (int)result["formatVersion"]!);
        Assert.True((bool)result["converged"]!);
        Assert.Equal("gauss", (string?)result["method"]);
        Assert.InRange((long)result["atoms"]!, 10_000, 11_500);
        AssertTheManualNamesEveryKeyOf(result);

        // Another accuracy makes another job, which may not take over the folder unasked.
        string bits = sandbox.Bits();
        sandbox.Write("again.toml", FineJobWithTheSettingsOf(result));
        var refused = await sandbox.Start("run again.toml --out job.out").Exits(2);
        Assert.Contains(
            "holds the results of another job, which differs in electrons.accuracy",
            refused.Errors
        );
        Assert.Equal(bits, sandbox.Bits());

        // The recorded settings leave nothing for the accuracy to choose, so they repeat the run exactly.
        await sandbox.Start("run again.toml --out job.out --overwrite").Exits(0);
        Assert.Equal("fine", (string?)sandbox.Result()["settings"]!["electrons"]!["accuracy"]);
        Assert.Equal(bits, sandbox.Bits());
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task AnUnconvergedRunExitsWithThreeAndGoesOnOnceItsLimitIsRaised()
    {
        sandbox.Write("job.toml", Sandbox.QuickJob + "max_scf_iterations = 1");
        var limited = await sandbox.Start("run job.toml").Exits(3);
        Assert.Contains("NOT CONVERGED", limited.Errors);
        Assert.Equal("", limited.Output.Trim());
        Assert.False((bool)sandbox.Result()["converged"]!);
        Assert.Null(sandbox.Result()["formationEnergyEv"]);

        sandbox.Write("job.toml", Sandbox.QuickJob);
        var resumed = await sandbox.Start("run job.toml").Exits(0);
        Assert.Contains("going on from 3 answers", resumed.Errors);
    }

    [Fact]
    public async Task APerfectCrystalReportsItsStressAndItsEnergyAtZeroSmearing()
    {
        const string job = """
            [crystal]
            lattice = 'bcc'
            element = 'Mg'
            a = '3.4 angstrom'
            [electrons]
            smearing = '15000 K'
            accuracy = 'draft'
            """;
        sandbox.Write("job.toml", job);

        await sandbox.Start("run job.toml").Exits(0);

        // The estimate at zero smearing is F + σS/2.
        JsonNode result = sandbox.Result();
        double smearing = 15000 * BoltzmannEvPerKelvin;
        double freeEnergy = (double)result["freeEnergyPerAtomEv"]!;
        double entropy = (double)result["entropyPerAtomKb"]!;
        Assert.Equal(
            freeEnergy + smearing * entropy / 2,
            (double)result["zeroSmearingEnergyPerAtomEv"]!,
            1e-8
        );

        Assert.True((double)result["stressGPa"]![0]! < -1, "A compressed crystal's stress is negative.");
        JsonArray bodyCentre = result["resolvedAtoms"]![1]!["positionAngstrom"]!.AsArray();
        Assert.Equal([1.7, 1.7, 1.7], bodyCentre.Select(coordinate => Math.Round((double)coordinate!, 9)));
        AssertTheManualNamesEveryKeyOf(result);
    }

    [Fact]
    public async Task HelpVersionAndCheckAnswerWithoutComputing()
    {
        var help = await sandbox.Start("--help").Exits(0);
        Assert.Contains("worker", help.Output);

        var version = await sandbox.Start("--version").Exits(0);
        Assert.Matches(@"^\d+\.\d+\.\d+", version.Output);

        sandbox.Write("job.toml", Sandbox.QuickJob);
        var check = await sandbox.Start("check job.toml").Exits(0);
        Assert.Matches(@"(?s)sampling points.*estimated time.*estimated memory", check.Output);
        Assert.Single(Directory.GetFileSystemEntries(sandbox.Folder));
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public void EveryExampleIsAValidJob()
    {
        string[] examples = Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "examples"));
        Assert.All(examples, AssertValidAndWithinFourGigabytes);
    }

    [Fact]
    public void TheManualNamesEveryJobKey()
    {
        var namedTables = JobKeys.ByTable.Where(table => table.Key != "");
        AssertTheManualNames("jobs.md", namedTables.SelectMany(table => table.Value));
    }

    public void Dispose() => sandbox.Dispose();

    private static void AssertTheManualNamesEveryKeyOf(JsonNode result) =>
        AssertTheManualNames("results.md", result.AsObject().Select(entry => entry.Key));

    private static void AssertTheManualNames(string page, IEnumerable<string> keys)
    {
        string manual = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "docs", page));
        Assert.All(keys, key => Assert.Contains($"`{key}`", manual));
    }

    /// <summary>The quick job at fine accuracy, with the [numerics] table that a run recorded.</summary>
    private static string FineJobWithTheSettingsOf(JsonNode result)
    {
        int firstSetting = Sandbox.QuickJob.IndexOf("grid", StringComparison.Ordinal);
        string job = Sandbox.QuickJob[..firstSetting].Replace("draft", "fine", StringComparison.Ordinal);

        JsonObject settings = result["settings"]!["numerics"]!.AsObject();
        var lines = settings.Select(setting => $"{setting.Key} = {setting.Value!.ToJsonString()}\n");
        return job + string.Concat(lines);
    }

    private void AssertValidAndWithinFourGigabytes(string example)
    {
        // A built-in potential stands in for the one that a user downloads.
        string text = File.ReadAllText(example).Replace("Al.psp8", "empty-core", StringComparison.Ordinal);
        Job job = JobReader.Read(sandbox.Write("job.toml", text));
        Assert.True(Feasibility.Of(job).Max(run => run.MemoryBytes) < 4e9);
    }
}
