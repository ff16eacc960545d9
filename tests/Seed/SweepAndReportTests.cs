using Dft.Numerics.Problems.PointDefects;
using Dft.Seed.Commands;
using Dft.Seed.Exporting;
using Dft.Seed.Jobs;

namespace Dft.Tests.Seed;

/// <summary>Sweeps, templates and reports, as a user meets them.</summary>
public sealed class SweepAndReportTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task ASweepResumesAndGivesWhatSeparateJobsGive()
    {
        // The second vacancy has no site yet. The sweep gives it a shell of neighbours.
        const string divacancy = Sandbox.QuickJob + "[[defects]]\ntype = 'vacancy'\n";
        sandbox.Write("job.toml", divacancy + "[sweep]\natoms = [1e3, 1e5]\nshell = [2, 4]\n");
        var interrupted = sandbox.Start("run job.toml");

        // Runs start side by side. By the time one solves a defect alone, its pair is in the checkpoint.
        await interrupted.Says("one defect alone");
        interrupted.Kill();
        var resumed = await sandbox.Start("run job.toml").Exits(0);
        Assert.Contains("going on from", resumed.Errors);

        // The sweep's last run, as a job of its own.
        string largerSpecimen = divacancy.Replace("1e4", "1e5", StringComparison.Ordinal);
        sandbox.Write("one.toml", largerSpecimen + "site = [0, 0, 1]\n");
        await sandbox.Start("run one.toml").Exits(0);

        string[] lines = File.ReadAllLines(sandbox.PathOf("job.out/sweep.csv"));
        string[][] table = [.. lines.Select(line => line.Split(','))];
        string[] header =
        [
            "shell",
            "atoms",
            "converged",
            "specimenAtoms",
            "bindingEnergyEv",
            "formationEnergyEv",
        ];
        Assert.Equal(header, table[0]);

        var shellsAndAtoms = table[1..].Select(row => $"{row[0]} {row[1]}");
        Assert.Equal(["2 1000", "2 100000", "4 1000", "4 100000"], shellsAndAtoms);

        string lastBindingEnergy = table[4][4];
        Assert.Equal($"{sandbox.Result("one.out")["bindingEnergyEv"]}", lastBindingEnergy);
        Assert.Contains("shell = 4", ReadFile("job.out/sweep.svg"));
    }

    [Fact]
    public void TablesMayStandInAnyOrderAndNoneIsLost()
    {
        const string before = """
            [electrons.potentials]
            'Mg' = 'gth'

            """;
        const string after = """
            [[defects]]
            type = 'substitution'
            site = [1, 0, 0]
            element = 'Al'
            [crystal.chemical_potentials]
            Al = '-2 Ha'
            [[defects]]
            type = 'vacancy'
            site = [2, 0, 0]

            """;

        EmbeddedDefectProblem problem = ReadProblem(before + Sandbox.QuickJob + after);

        Assert.Equal([0, 1, 2], problem.Defects.Select(defect => defect.Site.Cell.X));
        Assert.True(problem.Model.Crystal.IsNonlocal);
        Assert.Equal(-2, problem.ChemicalPotentials.Values.Single());
        Assert.Equal(6, problem.Model.Overrides.StencilOrder);
    }

    [Theory]
    [InlineData("'void'\nradius = '0.35 nm'", 13)]
    [InlineData("'loop'\nplane = 'basal'\nradius = '6.175 bohr'", 7)]
    [InlineData("'loop'\nplane = [0, 0, 0, 1]\nradius = '13 bohr'", 19)]
    public void VoidsAndLoopsBecomeTheirVacancies(string defect, int vacancies)
    {
        string job = Sandbox.QuickJob.Replace("\"vacancy\"", defect, StringComparison.Ordinal);

        Assert.Equal(vacancies, ReadProblem(job).Defects.Length);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task NewWritesAValidJobOfEachKindAndReplacesNothing()
    {
        Assert.Contains("dislocation", NewCommand.Kinds);
        Assert.All(NewCommand.Kinds, AssertTheTemplateIsValid);

        await sandbox.Start("new complex").Exits(0);
        var shells = await sandbox.Start("shells complex.toml").Exits(0);
        Assert.Matches(@"2 +3.2597 +6 +Mg +\[1, 0, 0\]", shells.Output);

        var refused = await sandbox.Start("new fault complex.toml").Exits(2);
        Assert.Contains("exists already", refused.Errors);
        Assert.Equal(NewCommand.Text("complex"), ReadFile("complex.toml"));
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task TheReportKeepsAUsersTextAsTextAndNoResultDependsOnTheLocale()
    {
        const string job = """
            # </pre><script>alert(1)</script>
            [crystal]
            lattice = 'bcc'
            element = 'Mg'
            a = '3.4 Å'
            [electrons]
            smearing = '2.5 eV'
            accuracy = 'draft'

            """;
        (string, string)[] otherLocale = [("LC_ALL", "tr_TR.UTF-8"), ("LANG", "de_DE.UTF-8")];
        sandbox.Write("job.toml", job);

        await sandbox.Start("run job.toml").Exits(0);
        await sandbox.Start("run job.toml --out other", otherLocale).Exits(0);

        // The report holds no script, and refers to nothing outside itself.
        string report = ReadFile("job.out/report.html");
        Assert.Contains("&lt;script&gt;alert(1)", report);
        Assert.DoesNotMatch("<script|(src|href)=\"(?!data:)", report);

        Assert.Equal(ReadFile("job.out/atoms.xyz"), ReadFile("other/atoms.xyz"));
        Assert.Equal(ReadFile("job.out/density.cube"), ReadFile("other/density.cube"));
    }

    /// <summary>A leading apostrophe keeps a spreadsheet from evaluating text as a formula.</summary>
    [Fact]
    public void CsvQuotesTextAndDisarmsFormulas()
    {
        string csv = Csv.Of([
            ["-1.5e-3", "+0.8 eV", "[0, 1]", "=\"x\""],
        ]);

        Assert.Equal("-1.5e-3,'+0.8 eV,\"[0, 1]\",\"'=\"\"x\"\"\"\r\n", csv);
    }

    public void Dispose() => sandbox.Dispose();

    private string ReadFile(string name) => File.ReadAllText(sandbox.PathOf(name));

    private EmbeddedDefectProblem ReadProblem(string jobText)
    {
        Job job = JobReader.Read(sandbox.Write("job.toml", jobText));
        return Assert.IsType<EmbeddedDefectProblem>(job.Problem);
    }

    private void AssertTheTemplateIsValid(string kind)
    {
        Job job = JobReader.Read(sandbox.Write("kind.toml", NewCommand.Text(kind)));
        Assert.NotEmpty(Feasibility.Of(job));
    }
}
