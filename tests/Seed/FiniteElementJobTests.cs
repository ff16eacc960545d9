using System.Text.Json.Nodes;
using Dft.Numerics.Potentials;
using Dft.Numerics.Studies;
using Dft.Seed;
using Dft.Seed.Jobs;

namespace Dft.Tests.Seed;

/// <summary>The references are PySCF 2.14's, in the uncontracted cc-pV5Z basis up to f, with two more tight functions and a diffuse one for each of s, p and d.</summary>
public sealed class FiniteElementJobTests : IDisposable
{
    private const string Atoms = "unit = 'bohr'\nspecies = ['Li', 'H']\npositions = [[0, 0, 0], [0, 0, 2.6]]";
    private const string Molecule = "[molecule]\n" + Atoms, Cube = "[crystal]\nlattice = 'bcc'\nelement = 'Li'";
    private const string Job = Molecule + "\n[electrons]\nsmearing = '0.02 eV'\npotentials = { Li = 'all-electron', H = 'all-electron' }\n[task]\n[numerics]\n";

    private readonly Sandbox sandbox = new();

    [Fact]
    public async Task AMoleculeAndItsFrozenCoreAgreeWithAGaussianCode()
    {
        sandbox.Write("job.toml", Job.Replace("[task]", "[task]\nfrozen_core = true", StringComparison.Ordinal));
        await sandbox.Start("run job.toml").Exits(0);
        var result = sandbox.Result();
        Assert.Equal(-7.911180, 2 * (double)result["freeEnergyPerAtomEv"]! * Models.Ev, 1e-4);
        Assert.Equal(0.006647, (double)result["frozenCore"]!["coreDensityError"]!, 5e-5);
        Assert.Equal(0.005863, (double)result["frozenCore"]!["densityError"]!, 5e-5);
        Assert.Equal(4.07e-4, (double)result["frozenCore"]!["energyErrorEv"]! * Models.Ev, 2e-5);
        Assert.Null(result["stressGPa"] ?? result["cellAngstrom"]);
        string manual = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "docs", "results.md"));
        Assert.All(((JsonNode[])[result, result["frozenCore"]!, result["finiteElements"]!]).SelectMany(table => table.AsObject()), entry => Assert.Contains($"`{entry.Key}`", manual));
    }

    [Fact]
    public async Task WaterOffEveryAxisAgreesWithAGaussianCode()
    {
        var found = await Models.Solve(JobReader.Read(sandbox.Write("job.toml", Job
            .Replace(Atoms, "unit = 'bohr'\nspecies = ['O', 'H', 'H']\npositions = [[0, 0, 0], [1.1, 1.3, 0.7], [-1.5, 0.4, 0.9]]", StringComparison.Ordinal)
            .Replace("potentials = { Li", "xc = 'pbe'\naccuracy = 'draft'\npotentials = { O", StringComparison.Ordinal))).Study);
        Assert.Equal(-76.387422, 3 * found.FreeEnergyPerAtom!.Value, 1e-3);
        Vec3[] forces = [new(0.018094, 0.006200, -0.001446), new(0.005489, -0.004461, -0.005851), new(-0.023583, -0.001739, 0.007297)];
        Assert.All(forces.Zip(found.ResolvedAtoms), pair => Near.Equal(pair.First, pair.Second.Force, 5e-4));
    }

    /// <summary>PySCF's bond is 1.446 bohr.</summary>
    [Fact]
    public async Task HydrogenRelaxesToItsBond()
    {
        sandbox.Write("h2.xyz", "2\n\nH 0 0 0\nH 0.5 0.5 0.5\n");
        var found = await Models.Solve(JobReader.Read(sandbox.Write(
            "job.toml", "[molecule]\nfile = 'h2.xyz'\n[electrons]\nsmearing = '0.02 eV'\naccuracy = 'draft'\npotentials = { H = 'all-electron' }\n[task]\nrelax = true")).Study);
        Assert.Equal(1.446, (found.ResolvedAtoms[0].Position - found.ResolvedAtoms[1].Position).Length, 0.003);
        Assert.True(found.RelaxationEnergy < -1e-3);
    }

    /// <summary>Hydrogen's potential is 0.2 bohr wide, and falls between the nodes.</summary>
    [Fact]
    public async Task AHardPseudopotentialAgreesWithAGaussianCode()
    {
        var hydrogen = GthTable.For("H");
        var found = await Models.Solve(Models.Molecule((hydrogen, default), (hydrogen, new(0, 0.5, 1.2))));
        Assert.Equal(-1.133062 / 2, found.FreeEnergyPerAtom!.Value, Accuracy.Draft.MeshError);
        Near.Equal(0.06279 / 1.3 * new Vec3(0, 0.5, 1.2), found.ResolvedAtoms[1].Force, 2e-3);
    }

    [Fact]
    public async Task ACoarseMeshIsRefinedUntilItsErrorIsBounded()
    {
        var study = Models.Molecule((Ion.AllElectron("He", 2), default)) with { Overrides = new() { ElementOrder = 4, ElementSize = 1.5, Enrichment = false } };
        var found = await Models.Solve(study);
        Assert.True(found.CellSettings!.FiniteElements!.Unknowns > new MeshRule(study).First().Unknowns);
        Assert.Equal(-2.834455, found.FreeEnergyPerAtom!.Value, study.Accuracy.MeshError);
    }

    [Theory]
    [InlineData("2\nlithium hydride, r = 1.4\nLi 0 0 0\nH 0 0 1.375860748348\n")]
    [InlineData("2\r\n\r\n3 0.0 0.0 0.0\r\n1 0.0 0.0 1.375860748348")]
    [InlineData("2\nProperties=pos:R:3:species:S:1 pbc=\"F F F\"\n0 0 0 Li\n0 0 1.375860748348 H\n")]
    public void AMoleculeIsReadFromPlainOrExtendedXyz(string text)
    {
        sandbox.Write("lih.xyz", text);
        var crystal = JobReader.Read(sandbox.Write("job.toml", Job.Replace(Atoms, "file = 'lih.xyz'", StringComparison.Ordinal))).Study.Crystal;
        Assert.Equal(["Li", "H"], crystal.Atoms.Select(atom => atom.Ion.Symbol));
        Near.Equal(new Vec3(0, 0, 2.6), crystal.Atoms[1].Fractional * crystal.Cell, 1e-8);
    }

    [Fact]
    public void AnXyzFileThatSpeaksOfBohrGetsAWarning()
    {
        sandbox.Write("lih.xyz", "2\nunits = Bohr\nLi 0 0 0\nH 0 0 2.6\n");
        Assert.Contains("XYZ is read in Å", Assert.Single(JobReader.Read(sandbox.Write("job.toml", Job.Replace(Atoms, "file = 'lih.xyz'", StringComparison.Ordinal))).Warnings));
    }

    [Theory]
    [InlineData("[task]", "method = 'bloch'\n[task]", "electrons.method: only \"finite-element\" takes a molecule")]
    [InlineData("[task]", "[domain]\natoms = 1e4\n[task]", "domain: cannot go with [molecule]")]
    [InlineData("[task]", "[task]\nelastic = true", "task.elastic: is for a crystal")]
    [InlineData("[numerics]", "[numerics]\nk_mesh = [2, 2, 2]", "numerics.k_mesh: is for a crystal")]
    [InlineData("[numerics]", "[numerics]\ngrid = [8, 8, 8]", "numerics.grid: is not a setting of the method")]
    [InlineData("[numerics]", "[numerics]\nelement_order = 9", "numerics.element_order: 9 is not a whole number from 1")]
    [InlineData("[task]\n[numerics]", "[task]\nfrozen_core = true\n[numerics]\nenrichment = false", "task.frozen_core: takes the cores from the enrichment")]
    [InlineData("2.6]", "0.1]", "molecule.positions: two atoms are 0.1 bohr apart")]
    [InlineData("2.6]", "2600]", "molecule.positions: the atoms are over 200 bohr apart")]
    [InlineData("'Li', 'H'", "'Li'", "molecule.positions: has 2 rows for 1 species")]
    [InlineData(Molecule, Cube, "crystal.a")]
    [InlineData(Molecule, Cube + "\na = '6.5 bohr'\n[domain]\nrepeat = [2, 2, 2]", "domain.repeat: cannot go with the method")]
    public void EachKindOfBadJobIsRefusedByKeyAndCause(string good, string bad, string message) => Assert.Contains(
        message, Assert.Throws<InputException>(() => Feasibility.Of(JobReader.Read(sandbox.Write("job.toml", Job.Replace(good, bad, StringComparison.Ordinal))))).Message);

    public void Dispose() => sandbox.Dispose();
}
