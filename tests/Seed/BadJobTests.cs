using System.Text;
using Dft.Seed;
using Dft.Seed.Jobs;

namespace Dft.Tests.Seed;

/// <summary>
/// A bad job is refused with its file, its key and the cause. Each case replaces some good text of
/// <see cref="Sandbox.QuickJob"/> by bad text, and gives a part of the message that must follow.
/// </summary>
public sealed class BadJobTests : IDisposable
{
    // Text that the good job holds.
    private const string NamedLattice =
        "lattice = \"hcp\"\nelement = \"Mg\"\na = \"6.175 bohr\"\nc = \"10.068 bohr\"";
    private const string Site = "site = [0, 0, 0]";
    private const string Vacancy = EmbeddedDefect + "\"vacancy\"\n" + Site;

    // Beginnings of replacements, which each case completes.
    private const string CubicCell = "unit = \"bohr\"\ncell = [[6, 0, 0], [0, 6, 0], [0, 0, 6]]\n";
    private const string EmbeddedDefect = "atoms = 1e4\n\n[[defects]]\ntype = ";
    private const string Dislocation =
        "radius = '5 nm'\n[[defects]]\ntype = 'dislocation'\nline = [1, 0, 0]\n";

    private readonly Sandbox sandbox = new();

    [Theory]
    [InlineData("[electrons]", "[electrons", "line 7: not valid TOML")]
    [InlineData("accuracy", "smearing", "line 9: not valid TOML")]
    [InlineData("smearing =", "smaering =", "electrons.smaering: unknown key; did you mean smearing?")]
    [InlineData(
        "atoms = 1e4",
        "atoms = 1e4\nrelax = true",
        "domain.relax: unknown key; it belongs under [task]"
    )]
    [InlineData("[numerics]", "[numeric]", "numeric: unknown key; did you mean numerics?")]
    [InlineData(
        "[crystal]",
        "format_version = 2\n[crystal]",
        "format_version: this qcdft reads jobs up to version 1"
    )]
    public void BadSyntaxAndUnknownKeysAreRefused(string good, string bad, string message) =>
        AssertRefused(good, bad, message);

    [Theory]
    [InlineData("\"2 eV\"", "2", "electrons.smearing: needs a unit of energy")]
    [InlineData("\"2 eV\"", "\"2 bohr\"", "electrons.smearing: \"2 bohr\" is not a number")]
    [InlineData("\"2 eV\"", "\"0,8 eV\"", "with a point for decimals")]
    [InlineData("\"2 eV\"", "\"800 MeV\"", "electrons.smearing: \"800 MeV\" is not")]
    [InlineData("\"2 eV\"", "\"-1 eV\"", "electrons.smearing: -1 eV is outside")]
    [InlineData("\"2 eV\"", "\"1 meV\"", "electrons.smearing: must be 0.01 eV or more, or else 0 eV")]
    [InlineData("smearing = \"2 eV\"", "", "electrons.smearing: is missing")]
    [InlineData("\"draft\"", "\"best\"", "electrons.accuracy: \"best\" is not supported; use \"draft\" or")]
    [InlineData("[electrons]", "[electrons]\nxc = \"scan\"", "electrons.xc: \"scan\" is not supported")]
    [InlineData("[electrons]", "[electrons]\nmethod = \"bloch\"", "electrons.method: \"bloch\" is periodic")]
    [InlineData("[electrons]", "[electrons]\npotentials = { Mg = \"none.lps\" }", "none.lps: no such file")]
    [InlineData(
        "[electrons]",
        "[electrons]\npotentials = { Magnesium = \"mg.lps\" }",
        "potentials.Magnesium: is not a chemical symbol"
    )]
    public void BadElectronsAreRefused(string good, string bad, string message) =>
        AssertRefused(good, bad, message);

    [Theory]
    [InlineData("\"Mg\"", "\"Xx\"", "crystal.element: \"Xx\" is not a chemical symbol")]
    [InlineData("\"Mg\"", "\"Fe\"", "crystal.element: the built-in potential covers only Mg and Al")]
    [InlineData("c = \"10.068 bohr\"", "", "crystal.c: is missing; give both")]
    [InlineData("\"hcp\"", "\"fcc\"", "crystal.c: a cubic lattice has only a")]
    [InlineData("6.175 bohr", "6.175 nm", "crystal.a: 6.175 nm is outside")]
    [InlineData(
        NamedLattice,
        CubicCell + "species = [\"Mg\"]\nfractional = []",
        "crystal.fractional: has 0 rows for 1 species"
    )]
    [InlineData(
        NamedLattice,
        CubicCell + "species = [\"Mg\", \"Mg\"]\nfractional = [[0, 0, 0], [1, 0, 0]]",
        "crystal.fractional: two atoms are 0 bohr apart"
    )]
    [InlineData(
        NamedLattice,
        CubicCell + "species = [\"Mg\", \"Al\"]\nfractional = [[0, 0, 0], [0.5, 0.5, 0.5]]",
        "needs the chemical potential of Mg"
    )]
    [InlineData(
        NamedLattice,
        "unit = \"bohr\"\ncell = [[6, 0, 0], [0, 6, 0], [6, 6, 0]]",
        "crystal.cell: has no volume"
    )]
    public void ABadCrystalIsRefused(string good, string bad, string message) =>
        AssertRefused(good, bad, message);

    [Theory]
    [InlineData("atoms = 1e4", "", "domain: defects need one")]
    [InlineData("atoms = 1e4", "atoms = 1e4\nrepeat = [2, 2, 2]", "domain.repeat: cannot go with atoms")]
    [InlineData("1e4", "0", "domain.atoms: 0 is not a whole number from 1")]
    [InlineData("1e4", "nan", "domain.atoms: must hold finite numbers")]
    [InlineData("atoms = 1e4", "repeat = [3, 3]", "domain.repeat: needs 3 numbers")]
    [InlineData("atoms = 1e4", "repeat = [900, 900, 900]", "GB, and this machine has")]
    [InlineData(
        "atoms = 1e4",
        "atoms = 1e4\nstrain = [2, 0, 0, 0, 0, 0]",
        "domain.strain: has a component beyond 0.15"
    )]
    public void ABadDomainIsRefused(string good, string bad, string message) =>
        AssertRefused(good, bad, message);

    [Theory]
    [InlineData("[[defects]]", "[defects]", "defects: must be a list of tables")]
    [InlineData("\"vacancy\"", "\"hole\"", "defects[1].type: \"hole\" is not supported")]
    [InlineData("\"vacancy\"", "\"substitution\"", "defects[1].element: is missing")]
    [InlineData(
        "\"vacancy\"",
        "\"substitution\"\nelement = \"Mg\"",
        "defects[1].element: the site holds Mg already"
    )]
    [InlineData(
        Site,
        "site = [0.3, 0.6, 0.5]",
        "defects[1].site: no atom is within 0.01 of [0.3, 0.6, 0.5]; "
            + "the nearest is at [0.333333, 0.666667, 0.5]"
    )]
    [InlineData(
        Site,
        Site + "\n[[defects]]\ntype = \"vacancy\"\n" + Site,
        "defects[2].site: is the site of defect 1"
    )]
    [InlineData(Site, "shell = 1", "defects[1].shell: counts from the first defect")]
    [InlineData("\"vacancy\"", "'interstitial'\nelement = 'Mg'", "defects[1].site: is an atom's")]
    [InlineData(
        Vacancy,
        EmbeddedDefect + "'interstitial'\nelement = 'Mg'\nsite = [0.1, 0, 0]",
        "defects[1].site: is within 1.5 bohr of another atom"
    )]
    [InlineData(
        Vacancy,
        EmbeddedDefect + "'loop'\nplane = 'basal'\nradius = '1 nm'\nsite = [0, 0, 0.25]",
        "site must lie in a layer"
    )]
    public void ABadPointDefectIsRefused(string good, string bad, string message) =>
        AssertRefused(good, bad, message);

    [Theory]
    [InlineData(
        Vacancy,
        EmbeddedDefect + "'fault'\nplane = 'basal'\nslip = [1, 0, 0]",
        "domain.atoms: cannot go with a fault"
    )]
    [InlineData(
        Vacancy,
        "[[defects]]\ntype = 'fault'\nplane = 'basal'\nslip = [0, 0, 0.5]",
        "defects[1].slip: must lie in the plane"
    )]
    [InlineData(
        Vacancy,
        Dislocation + "burgers = [0.5, 0, 0]\nplane = 'basal'",
        "burgers is no vector of the crystal's lattice"
    )]
    [InlineData(
        Vacancy,
        Dislocation + "burgers = [0, 0, 1]\nplane = 'basal'",
        "plane must hold both burgers and line"
    )]
    [InlineData(
        Vacancy,
        Dislocation + "burgers = [1, 0, 0]\nplane = 'basal'\nposition = [0, 0, 0]",
        "position lies on a row of atoms"
    )]
    [InlineData(
        Vacancy,
        Dislocation + "burgers = [1, 0, 0]\nplane = 'basal'\nsplitting = '9 nm'",
        "domain.radius must hold the resolved core"
    )]
    [InlineData("atoms = 1e4", "radius = '10 nm'", "domain.radius: is the size of a dislocation's cylinder")]
    public void ABadFaultOrDislocationIsRefused(string good, string bad, string message) =>
        AssertRefused(good, bad, message);

    [Theory]
    [InlineData(
        "[numerics]",
        "[task]\nldos_sites = [[50, 0, 0]]\n[numerics]",
        "is beyond the sampled radius"
    )]
    [InlineData(
        "[numerics]",
        "[sweep]\natom = [1, 2]\n[numerics]",
        "sweep.atom: cannot be swept; did you mean atoms?"
    )]
    [InlineData(
        "[numerics]",
        "[sweep]\nsmearing = ['1 eV', 2]\n[numerics]",
        "(in the sweep's run with smearing = 2)"
    )]
    [InlineData("[numerics]", "[task]\nrelax = \"yes\"\n[numerics]", "task.relax: must be true or false")]
    [InlineData("order = 6", "order = 7", "numerics.stencil_order: must be even")]
    [InlineData(
        "order = 6",
        "order = 6\nfull_radius = \"9 bohr\"\nsampled_radius = \"8 bohr\"",
        "numerics.sampled_radius: must be at least"
    )]
    [InlineData(
        "order = 6",
        "order = 6\nfull_radius = \"9 bohr\"\n[task]\nrelax = true",
        "no atom is resolved"
    )]
    public void ABadTaskSweepOrSettingIsRefused(string good, string bad, string message) =>
        AssertRefused(good, bad, message);

    [Theory]
    [InlineData("run missing.toml", "missing.toml: no such file")]
    [InlineData("run bad.toml", "bad.toml: electrons.smearing: needs a unit")]
    [InlineData("check bad.toml", "bad.toml: electrons.smearing: needs a unit")]
    [InlineData("run job.toml --threads many", "--threads must be a whole number")]
    [InlineData("run job.toml --threads 0", "needs --listen")]
    [InlineData("run job.toml --out job.toml", "cannot be used as the output folder")]
    [InlineData("run job.toml --standby", "--standby needs an address")]
    [InlineData("potential Xx", "\"Xx\" is not a chemical symbol")]
    [InlineData("potential U", "no standard potential for U, only for H, Li,")]
    [InlineData("potential Al --xc scan", "use pbe or lda")]
    [InlineData("potential Al --out job.toml", "must end in .upf or .psp8")]
    [InlineData("launch", "see qcdft --help")]
    public Task BadInputExitsWithTwoInOneLineAndWritesNothing(string arguments, string message) =>
        AssertCommandRefused(arguments, message);

    [Theory]
    [InlineData("run job.toml --listen 192.0.2.1:7400", "is not loopback, so it needs mutual TLS")]
    [InlineData("run job.toml --listen 127.0.0.1:7400 --credentials job.toml", "does not hold a certificate")]
    [InlineData("worker --join 7400", "is not HOST:PORT")]
    public Task ABadListenerOrAddressIsRefusedLikewise(string arguments, string message) =>
        AssertCommandRefused(arguments, message);

    [Fact]
    public void AJobIsTheSameHoweverItIsSavedOrSpelt()
    {
        Job clean = JobReader.Read(sandbox.Write("clean.toml", Sandbox.QuickJob));
        string typed = Sandbox
            .QuickJob.Replace("6.175 bohr", "3.267669277326025 Å", StringComparison.Ordinal)
            .Replace("\"2 eV\"", "'2000 meV' # hot", StringComparison.Ordinal)
            .Replace("\"Mg\"", "\"MG\"", StringComparison.Ordinal)
            .Replace("[0, 0, 0]", "[0.004, −0.003, 0]", StringComparison.Ordinal)
            .ReplaceLineEndings("\r\n");

        string path = sandbox.PathOf("typed.toml");
        Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];
        foreach (Encoding encoding in encodings)
        {
            File.WriteAllText(path, typed, encoding);
            Assert.Empty(JobReader.Read(path).Differences(clean.Fingerprint()));
        }
    }

    public void Dispose() => sandbox.Dispose();

    private void AssertRefused(string good, string bad, string message)
    {
        string path = sandbox.Write(
            "job.toml",
            Sandbox.QuickJob.Replace(good, bad, StringComparison.Ordinal)
        );

        var refusal = Assert.Throws<InputException>(() => Feasibility.Of(JobReader.Read(path)));

        Assert.StartsWith(path, refusal.Message);
        Assert.Contains(message, refusal.Message);
    }

    /// <summary>The program must exit with 2, say why in one line, and add no file to the two jobs.</summary>
    private async Task AssertCommandRefused(string arguments, string message)
    {
        sandbox.Write("job.toml", Sandbox.QuickJob);
        sandbox.Write("bad.toml", Sandbox.QuickJob.Replace("\"2 eV\"", "2", StringComparison.Ordinal));

        var run = await sandbox.Start(arguments).Exits(2);

        string[] errorLines = run.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Contains(message, Assert.Single(errorLines));
        Assert.Equal(2, Directory.GetFileSystemEntries(sandbox.Folder).Length);
    }
}
