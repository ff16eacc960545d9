using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Generation;
using Dft.Numerics.Potentials;
using Dft.Numerics.UnitCell;
using Dft.Seed;
using Dft.Seed.Commands;
using Dft.Seed.Exporting;
using Dft.Seed.Files;
using Dft.Seed.Files.Potentials;
using Dft.Seed.Jobs;

namespace Dft.Tests.Seed;

/// <summary>The standard potentials in jobs and in files, and the advice about a user's own.</summary>
public sealed class StandardPotentialTests : IDisposable
{
    private const string Vacancy = """
        [crystal]
        lattice = 'hcp'
        element = 'Mg'
        a = '3.2 Å'
        c = '5.2 Å'
        [domain]
        atoms = 1e6
        [[defects]]
        type = 'vacancy'
        site = [0, 0, 0]
        [electrons]
        smearing = '0.2 eV'
        xc = 'pbe'

        """;

    private readonly Sandbox sandbox = new();

    /// <summary>
    /// The reference is Quantum ESPRESSO 6.7 with the file of <c>qcdft potential</c>: 30 Ha, a Γ-centred
    /// 3 × 3 × 3 mesh, and Fermi-Dirac smearing of 0.5 eV. The benchmark "exports" has the same cell.
    /// </summary>
    [Fact]
    [Trait("Tier", "Slow")]
    public void ARattledCellAgreesWithQuantumEspresso()
    {
        var job = Read(
            """
            [crystal]
            unit = 'bohr'
            cell = [[6.1, 0.122, 0], [0, 5.978, 0.183], [0.061, 0, 6.283]]
            species = ['Al', 'Al']
            fractional = [[0.01, 0.02, 0], [0.47, 0.55, 0.52]]
            [electrons]
            smearing = '0.5 eV'
            xc = 'pbe'
            potentials = 'standard'
            [numerics]
            k_mesh = [3, 3, 3]
            """
        );
        var model = job.Problem.Model;

        var solution = UnitCellSolver.Solve(
            new UnitCellProblem(model.Crystal, Mat3.Identity, KPointRule.Settings(model))
        );

        const double Rydberg = 0.5;
        Assert.Equal(-9.320596 * Rydberg, solution.FreeEnergy, 2 * 3e-3 * Models.Ev);
        var force = Rydberg * new Vec3(-0.018953, 0.012817, 0.008622);
        Near.Equal(force, solution.Forces[0], 8 * Models.MevPerAngstrom);
        Assert.Equal(-7.972e-5 * Rydberg, solution.Stress[0][0], 0.1 * Models.GPa);
        Assert.Equal(2.1079e-4 * Rydberg, solution.Stress[0][1], 0.1 * Models.GPa);
    }

    [Theory]
    [InlineData("Al", "Al.upf", "PBE")]
    [InlineData("Al", "Al.psp8", "PBE")]
    [InlineData("H", "H.UPF", "LDA")]
    [InlineData("H", "H.psp8", "LDA")]
    [InlineData("W", "W.psp8", "PBE")]
    public void AnExportedFileHoldsTheSamePotential(string symbol, string name, string functionalName)
    {
        var functional = Enum.Parse<Functional>(functionalName, ignoreCase: true);
        var file = TextFile.Read(sandbox.Write(name, PotentialCommand.Text(symbol, functional, name)));
        Ion builtIn = StandardTable.For(symbol, functional).ToIon();

        var (read, madeFor, _) = PotentialFile.Read(file, symbol, functional);

        Assert.Equal(functionalName, madeFor);
        Assert.Equal(builtIn.Valence, read.Valence);
        foreach (double q in (double[])[0, 1.3, 4.1])
        {
            Assert.Equal(builtIn.Local.At(q), read.Local.At(q), 1e-6);
            Assert.Equal(builtIn.Core?.At(q) ?? 0, read.Core?.At(q) ?? 0, 1e-6);
            Assert.Equal(NonlocalEnergy(builtIn, q), NonlocalEnergy(read, q), 1e-8);
        }
    }

    [Fact]
    public async Task TheCommandWritesAFileAndReplacesNoOther()
    {
        await sandbox.Start("potential h").Exits(0);
        var refused = await sandbox.Start("potential H --xc lda").Exits(2);

        Assert.Contains("H.upf: exists already", refused.Errors);
        Assert.Contains("functional=\"PBE\"", File.ReadAllText(sandbox.PathOf("H.upf")));
    }

    [Fact]
    public void EverySpellingOfTheStandardTableIsTheSameJob()
    {
        Job forAll = Read(Vacancy + "potentials = 'Standard'");

        Assert.Equal("standard-1", Assert.Single(forAll.Potentials).Source);
        Assert.Equal(2, forAll.Potentials[0].Ion.Valence);
        Assert.Empty(forAll.Warnings);
        Assert.Empty(Read(Vacancy + "potentials = { Mg = 'standard-1' }").Differences(forAll.Fingerprint()));
        Assert.Equal(["electrons.potentials"], Read(Vacancy).Differences(forAll.Fingerprint()));
    }

    [Fact]
    public void AJobThatNamesNoPotentialIsWarnedOfTheModel()
    {
        const string Warning = "names no potential for Mg";
        Assert.Contains(Warning, string.Concat(Read(Vacancy).Warnings));
        Assert.DoesNotContain(Warning, string.Concat(Read(Vacancy + "potentials = 'empty-core'").Warnings));
    }

    [Theory]
    [InlineData("Ir", "'standard'", "no standard potential for Ir; give a file under [electrons], as in")]
    [InlineData("Ir", "{ Ir = 'standard' }", "electrons.potentials.Ir: there is no standard potential")]
    [InlineData("Mg", "'Mg.upf'", "\"Mg.upf\" is not a built-in name")]
    public void APotentialThatIsNotBuiltInIsRefused(string symbol, string potentials, string message)
    {
        string job = Vacancy.Replace("Mg", symbol, StringComparison.Ordinal) + $"potentials = {potentials}";

        Assert.Contains(message, Assert.Throws<InputException>(() => Read(job)).Message);
    }

    /// <summary>The measured lattice constant of copper is 3.61 Å.</summary>
    [Fact]
    public void TheSearchForALatticeStartsNearIt()
    {
        Job job = Read(
            """
            [crystal]
            lattice = 'fcc'
            element = 'Cu'
            [electrons]
            smearing = '1 eV'
            potentials = 'standard'
            """
        );

        Assert.Equal(3.61, job.Problem.Model.Crystal.Cell.A.Length * Units.AngstromPerBohr, 0.05);
        Assert.All(StandardTable.Symbols, symbol =>
        {
            var shape = StandardLattice.Bcc.Build(Ion.AllElectron(symbol, 1), a: 1);
            Assert.InRange(AtomicSizes.Guess(StandardLattice.Bcc, shape).NearestNeighbourDistance, 2.5, 9);
        });
    }

    [Fact]
    public void AFileWithSemicoreShellsIsNamedWithTheCauseAndTheCure()
    {
        var recipe = Recipe.Parse("Mg 12 2s2,2p6,3s2 0.3 1.0 0.6 1.5/0/1 1.5/2/1");

        string warning = Assert.Single(ReadWithFile(Generator.Generate(recipe, Functional.Pbe)).Warnings);

        Assert.Contains("own.upf makes this job dear: it has semicore shells among its 10", warning);
        Assert.Contains("use potentials = { Mg = \"standard\" }, which has 2 electrons", warning);
    }

    [Fact]
    public void AHardProjectorIsNamed()
    {
        const double Width = 0.3;
        var standard = StandardTable.For("Mg", Functional.Pbe);
        var radii = Enumerable.Range(0, 200).Select(i => i * Projector.Step);
        var gaussian = radii.Select(r => r * Math.Exp(-Math.Pow(r / Width, 2)));
        var narrow = new Projector(AngularMomentum: 0, Energy: -3000, [.. gaussian]);

        Job job = ReadWithFile(standard with { Projectors = [narrow, .. standard.Projectors] });

        Assert.Contains("it has a hard projector", Assert.Single(job.Warnings));
    }

    [Fact]
    public void ARefusalForSizeNamesTheFileThatIsToBlame()
    {
        var recipe = StandardTable.RecipeFor("Mg") with { CoreRadius = 1 };
        var potential = Generator.Generate(recipe, Functional.Pbe);
        Job job = ReadWithFile(potential, numerics: "resolved_radius = '5 nm'");

        var refusal = Assert.Throws<InputException>(() => Feasibility.Of(job));

        Assert.Contains("own.upf makes this job dear: it has a hard model core", refusal.Message);
    }

    [Fact]
    public void AFileAsSoftAsTheStandardOneIsNotBlamed() =>
        Assert.Empty(ReadWithFile(StandardTable.For("Mg", Functional.Pbe)).Warnings);

    public void Dispose() => sandbox.Dispose();

    /// <summary>Σ (2l + 1) e β(q)², which does not depend on the projectors' order or signs.</summary>
    private static double NonlocalEnergy(Ion ion, double q) =>
        ion.Projectors.Sum(term =>
            (2 * term.AngularMomentum + 1) * term.Energy * Math.Pow(term.Transform(q), 2)
        );

    private Job ReadWithFile(GeneratedPotential potential, string numerics = "")
    {
        sandbox.Write("own.upf", UpfWriter.Text(potential, origin: "a test"));
        return Read(Vacancy + $"potentials = {{ Mg = 'own.upf' }}\n[numerics]\n{numerics}");
    }

    private Job Read(string text) => JobReader.Read(sandbox.Write("job.toml", text));
}
