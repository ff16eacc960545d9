using System.Text.Json.Nodes;
using Dft.Numerics.Crystals;
using Dft.Numerics.Inputs;
using Dft.Numerics.Potentials;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.OnFiniteElements;
using Dft.Seed;
using Dft.Seed.Jobs;

namespace Dft.Tests.Seed;

/// <summary>
/// Molecules on finite elements. The Gaussian code is PySCF 2.14, in the uncontracted cc-pV5Z basis up to f,
/// with two more tight functions and a diffuse one for each of s, p and d.
/// </summary>
public sealed class FiniteElementJobTests : IDisposable
{
    private const string Atoms = "unit = 'bohr'\nspecies = ['Li', 'H']\npositions = [[0, 0, 0], [0, 0, 2.6]]";
    private const string Molecule = "[molecule]\n" + Atoms;
    private const string BccLithium = "[crystal]\nlattice = 'bcc'\nelement = 'Li'";

    /// <summary>Its empty tables mark the places where a test adds keys.</summary>
    private const string LithiumHydride = $$"""
        {{Molecule}}
        [electrons]
        smearing = '0.02 eV'
        potentials = { Li = 'all-electron', H = 'all-electron' }
        [task]
        [numerics]

        """;

    private readonly Sandbox sandbox = new();

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task AMoleculeAndItsFrozenCoreAgreeWithAGaussianCode()
    {
        WriteLithiumHydride("[task]", "[task]\nfrozen_core = true");

        await sandbox.Start("run job.toml").Exits(0);

        JsonNode result = sandbox.Result();
        JsonNode frozenCore = result["frozenCore"]!;
        Assert.Equal(-7.911180, 2 * (double)result["freeEnergyPerAtomEv"]! * Models.Ev, 1e-4);
        Assert.Equal(0.006647, (double)frozenCore["coreDensityError"]!, 5e-5);
        Assert.Equal(0.005863, (double)frozenCore["densityError"]!, 5e-5);
        Assert.Equal(4.07e-4, (double)frozenCore["energyErrorEv"]! * Models.Ev, 2e-5);
        Assert.Null(result["stressGPa"]);
        Assert.Null(result["cellAngstrom"]);

        string manual = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "docs", "results.md"));
        JsonNode[] tables = [result, frozenCore, result["finiteElements"]!];
        var entries = tables.SelectMany(table => table.AsObject());
        Assert.All(entries, entry => Assert.Contains($"`{entry.Key}`", manual));
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task WaterOffEveryAxisAgreesWithAGaussianCode()
    {
        const string water = """
            [molecule]
            unit = 'bohr'
            species = ['O', 'H', 'H']
            positions = [[0, 0, 0], [1.1, 1.3, 0.7], [-1.5, 0.4, 0.9]]
            [electrons]
            smearing = '0.02 eV'
            xc = 'pbe'
            accuracy = 'draft'
            potentials = { O = 'all-electron', H = 'all-electron' }
            [task]
            [numerics]
            """;
        Vec3[] forces =
        [
            new Vec3(0.018094, 0.006200, -0.001446),
            new Vec3(0.005489, -0.004461, -0.005851),
            new Vec3(-0.023583, -0.001739, 0.007297),
        ];

        Outcome outcome = await Solve(water);

        Assert.Equal(-76.387422, 3 * FreeEnergyPerAtom(outcome), 1e-3);
        foreach (var (force, atom) in forces.Zip(outcome.History.ResolvedAtoms))
            Near.Equal(force, atom.Force, 5e-4);
    }

    /// <summary>PySCF's bond is 1.446 bohr.</summary>
    [Fact]
    [Trait("Tier", "Slow")]
    public async Task HydrogenRelaxesToItsBond()
    {
        const string hydrogen = """
            [molecule]
            file = 'h2.xyz'
            [electrons]
            smearing = '0.02 eV'
            accuracy = 'draft'
            potentials = { H = 'all-electron' }
            [task]
            relax = true
            """;
        sandbox.Write("h2.xyz", "2\n\nH 0 0 0\nH 0.5 0.5 0.5\n");

        Outcome outcome = await Solve(hydrogen);

        var atoms = outcome.History.ResolvedAtoms;
        Vec3 bond = atoms[0].Position - atoms[1].Position;
        Assert.Equal(1.446, bond.Length, 0.003);
        Assert.True(outcome.Result!.RelaxationEnergy < -1e-3);
    }

    /// <summary>Hydrogen's potential is 0.2 bohr wide, and falls between the nodes.</summary>
    [Fact]
    [Trait("Tier", "Slow")]
    public async Task AHardPseudopotentialAgreesWithAGaussianCode()
    {
        const double bondLength = 1.3;
        const double repulsion = 0.06279;
        var bond = new Vec3(0, 0.5, 1.2);
        Ion hydrogen = GthTable.For("H");

        Outcome outcome = await Models.Solve(Models.Molecule((hydrogen, default), (hydrogen, bond)));

        Assert.Equal(-1.133062 / 2, FreeEnergyPerAtom(outcome), Accuracy.Draft.MeshError);
        Near.Equal(repulsion / bondLength * bond, outcome.History.ResolvedAtoms[1].Force, 2e-3);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task ACoarseMeshIsRefinedUntilItsErrorIsBounded()
    {
        MoleculeProblem helium = Models.Molecule((Ion.AllElectron("He", 2), default));
        var coarseMesh = new Overrides
        {
            ElementOrder = 4,
            ElementSize = 1.5,
            Enrichment = false,
        };
        var problem = helium with { Model = helium.Model with { Overrides = coarseMesh } };

        Outcome outcome = await Models.Solve(problem);

        var firstMesh = problem.MeshRule.First();
        var lastMesh = outcome.History.Discretisation!.Cell.FiniteElements!;
        Assert.True(lastMesh.Unknowns > firstMesh.Unknowns);
        Assert.Equal(-2.834455, FreeEnergyPerAtom(outcome), problem.Model.Accuracy.MeshError);
    }

    [Theory]
    [InlineData("2\nlithium hydride, r = 1.4\nLi 0 0 0\nH 0 0 1.375860748348\n")]
    [InlineData("2\r\n\r\n3 0.0 0.0 0.0\r\n1 0.0 0.0 1.375860748348")]
    [InlineData("2\nProperties=pos:R:3:species:S:1 pbc=\"F F F\"\n0 0 0 Li\n0 0 1.375860748348 H\n")]
    public void AMoleculeIsReadFromPlainOrExtendedXyz(string text)
    {
        Crystal molecule = ReadWithAtomsFromXyz(text).Problem.Model.Crystal;

        Assert.Equal(["Li", "H"], molecule.Atoms.Select(atom => atom.Ion.Symbol));
        Near.Equal(new Vec3(0, 0, 2.6), molecule.Atoms[1].Fractional * molecule.Cell, 1e-8);
    }

    [Fact]
    public void AnXyzFileThatSpeaksOfBohrGetsAWarning()
    {
        Job job = ReadWithAtomsFromXyz("2\nunits = Bohr\nLi 0 0 0\nH 0 0 2.6\n");

        Assert.Contains("XYZ is read in Å", Assert.Single(job.Warnings));
    }

    [Theory]
    [InlineData(
        "[task]",
        "method = 'bloch'\n[task]",
        "electrons.method: only \"finite-element\" takes a molecule"
    )]
    [InlineData("[task]", "[domain]\natoms = 1e4\n[task]", "domain: cannot go with [molecule]")]
    [InlineData("[task]", "[task]\nelastic = true", "task.elastic: is for a crystal")]
    [InlineData("[numerics]", "[numerics]\nk_mesh = [2, 2, 2]", "numerics.k_mesh: is for a crystal")]
    [InlineData(
        "[numerics]",
        "[numerics]\ngrid = [8, 8, 8]",
        "numerics.grid: is not a setting of the method"
    )]
    [InlineData(
        "[numerics]",
        "[numerics]\nelement_order = 9",
        "numerics.element_order: 9 is not a whole number from 1"
    )]
    [InlineData(
        "[task]\n[numerics]",
        "[task]\nfrozen_core = true\n[numerics]\nenrichment = false",
        "task.frozen_core: takes the cores from the enrichment"
    )]
    [InlineData("2.6]", "0.1]", "molecule.positions: two atoms are 0.1 bohr apart")]
    [InlineData("2.6]", "2600]", "molecule.positions: the atoms are over 200 bohr apart")]
    [InlineData("'Li', 'H'", "'Li'", "molecule.positions: has 2 rows for 1 species")]
    [InlineData(Molecule, BccLithium, "crystal.a")]
    [InlineData(
        Molecule,
        BccLithium + "\na = '6.5 bohr'\n[domain]\nrepeat = [2, 2, 2]",
        "domain.repeat: cannot go with the method"
    )]
    public void EachKindOfBadJobIsRefusedByKeyAndCause(string good, string bad, string message)
    {
        string path = WriteLithiumHydride(good, bad);

        var refusal = Assert.Throws<InputException>(() => Feasibility.Of(JobReader.Read(path)));

        Assert.Contains(message, refusal.Message);
    }

    public void Dispose() => sandbox.Dispose();

    private static double FreeEnergyPerAtom(Outcome outcome) =>
        outcome.ResultAs<FiniteElementResult>().FreeEnergyPerAtom;

    private Task<Outcome> Solve(string jobText)
    {
        Job job = JobReader.Read(sandbox.Write("job.toml", jobText));
        return Models.Solve(job.Problem);
    }

    /// <summary>Writes that job with one piece of its text replaced, and returns its path.</summary>
    private string WriteLithiumHydride(string text, string replacement) =>
        sandbox.Write("job.toml", LithiumHydride.Replace(text, replacement, StringComparison.Ordinal));

    private Job ReadWithAtomsFromXyz(string xyz)
    {
        sandbox.Write("lih.xyz", xyz);
        return JobReader.Read(WriteLithiumHydride(Atoms, "file = 'lih.xyz'"));
    }
}
