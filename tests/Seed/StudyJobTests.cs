using Dft.Seed.Commands;
using Dft.Seed.Exporting;
using Dft.Seed.Jobs;

namespace Dft.Tests.Seed;

/// <summary>Sweeps, templates and reports, as a user meets them.</summary>
public sealed class StudyJobTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    [Fact]
    public async Task ASweepResumesAndGivesWhatSeparateJobsGive()
    {
        string pair = Sandbox.QuickJob + "[[defects]]\ntype = 'vacancy'\n";
        sandbox.Write("job.toml", pair + "[sweep]\natoms = [1e3, 1e5]\nshell = [2, 4]\n");
        var first = sandbox.Start("run job.toml");
        await first.Says("run 3 of 4");
        first.Kill();
        Assert.Contains("going on from", (await sandbox.Start("run job.toml").Exits(0)).Errors);

        sandbox.Write("one.toml", pair.Replace("1e4", "1e5", StringComparison.Ordinal) + "site = [0, 0, 1]\n");
        await sandbox.Start("run one.toml").Exits(0);
        string[][] table = [.. File.ReadAllLines(sandbox.PathOf("job.out/sweep.csv")).Select(line => line.Split(','))];
        Assert.Equal(["shell", "atoms", "converged", "specimenAtoms", "bindingEnergyEv", "formationEnergyEv"], table[0]);
        Assert.Equal(["2 1000", "2 100000", "4 1000", "4 100000"], table[1..].Select(row => $"{row[0]} {row[1]}"));
        Assert.Equal($"{sandbox.Result("one.out")["bindingEnergyEv"]}", table[4][4]);
        Assert.Contains("shell = 4", File.ReadAllText(sandbox.PathOf("job.out/sweep.svg")));
    }

    [Fact]
    public void TablesMayStandInAnyOrderAndNoneIsLost()
    {
        var study = JobReader.Read(sandbox.Write("job.toml", "[electrons.potentials]\n'Mg' = 'gth'\n" + Sandbox.QuickJob
            + "[[defects]]\ntype = 'substitution'\nsite = [1, 0, 0]\nelement = 'Al'\n"
            + "[crystal.chemical_potentials]\nAl = '-2 Ha'\n[[defects]]\ntype = 'vacancy'\nsite = [2, 0, 0]\n")).Study;
        Assert.Equal([0, 1, 2], study.Defects.Select(defect => defect.Site.Cell.X));
        Assert.Equal((true, -2, 6), (study.Crystal.IsNonlocal, study.ChemicalPotentials.Values.Single(), study.Overrides.StencilOrder));
    }

    [Fact]
    public void VoidsAndLoopsBecomeTheirVacancies()
    {
        int Vacancies(string defect) => JobReader.Read(sandbox.Write("job.toml", Sandbox.QuickJob.Replace("\"vacancy\"", defect, StringComparison.Ordinal))).Study.Defects.Length;
        Assert.Equal((13, 7, 19), (Vacancies("'void'\nradius = '0.35 nm'"), Vacancies("'loop'\nplane = 'basal'\nradius = '6.175 bohr'"), Vacancies("'loop'\nplane = [0, 0, 0, 1]\nradius = '13 bohr'")));
    }

    [Fact]
    public async Task NewWritesAValidJobOfEachKindAndReplacesNothing()
    {
        Assert.Contains("dislocation", NewCommand.Kinds);
        Assert.All(NewCommand.Kinds, kind => Assert.NotEmpty(Feasibility.Of(JobReader.Read(sandbox.Write("kind.toml", NewCommand.Text(kind))))));
        await sandbox.Start("new complex").Exits(0);
        Assert.Matches(@"2 +3.2677 +6 +Mg +\[1, 0, 0\]", (await sandbox.Start("shells complex.toml").Exits(0)).Output);
        Assert.Contains("exists already", (await sandbox.Start("new fault complex.toml").Exits(2)).Errors);
        Assert.Equal(NewCommand.Text("complex"), File.ReadAllText(sandbox.PathOf("complex.toml")));
    }

    [Fact]
    public async Task TheReportKeepsAUsersTextAsTextAndNoResultDependsOnTheLocale()
    {
        sandbox.Write("job.toml", "# </pre><script>alert(1)</script>\n[crystal]\nlattice = 'bcc'\nelement = 'Mg'\na = '3.4 Å'\n[electrons]\nsmearing = '2.5 eV'\naccuracy = 'draft'\n");
        await sandbox.Start("run job.toml").Exits(0);
        await sandbox.Start("run job.toml --out other", ("LC_ALL", "tr_TR.UTF-8"), ("LANG", "de_DE.UTF-8")).Exits(0);
        string report = File.ReadAllText(sandbox.PathOf("job.out/report.html"));
        Assert.Contains("&lt;script&gt;alert(1)", report);
        Assert.DoesNotMatch("<script|(src|href)=\"(?!data:)", report);
        Assert.All((string[])["atoms.xyz", "density.cube"], name => Assert.Equal(File.ReadAllText(sandbox.PathOf($"job.out/{name}")), File.ReadAllText(sandbox.PathOf($"other/{name}"))));
    }

    [Fact]
    public void CsvQuotesTextAndDisarmsFormulas() =>
        Assert.Equal("-1.5e-3,'+0.8 eV,\"[0, 1]\",\"'=\"\"x\"\"\"\r\n", Csv.Of([["-1.5e-3", "+0.8 eV", "[0, 1]", "=\"x\""]]));

    public void Dispose() => sandbox.Dispose();
}
