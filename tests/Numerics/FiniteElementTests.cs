using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements;
using Dft.Numerics.FiniteElements.Adaptivity;
using Dft.Numerics.FiniteElements.Atoms;
using Dft.Numerics.Inputs;
using Dft.Numerics.Potentials;
using Dft.Numerics.Problems.OnFiniteElements;
using Dft.Numerics.UnitCell;

namespace Dft.Tests.Numerics;

/// <summary>
/// Self-consistent solutions on finite elements, against their own energy's slopes and against the other
/// solvers.
/// </summary>
[Trait("Tier", "Slow")]
public class FiniteElementTests
{
    private static readonly Ion H = Ion.AllElectron("H", 1);
    private static readonly Ion He = Ion.AllElectron("He", 2);
    private static readonly Ion Li = Ion.AllElectron("Li", 3);
    private static readonly Ion Be = Ion.AllElectron("Be", 4);

    private static readonly Model LithiumHydride = Diatomic(Li, H, bond: new Vec3(0, 0, 2.6));

    [Fact]
    public void AForceIsTheSlopeOfTheEnergyWithEnrichment()
    {
        var model = Diatomic(Li, H, bond: new Vec3(1.1, 1.3, 1.9)) with { Functional = Functional.Pbe };

        AssertForceIsSlope(AsMolecule(model), direction: new Vec3(0.6, -0.3, 0.74).Unit);
    }

    [Fact]
    public void AForceIsTheSlopeOfTheEnergyWithoutEnrichment()
    {
        var model = Diatomic(H, H, bond: new Vec3(0, 0, 1.2)) with
        {
            Overrides = new Overrides { Enrichment = false, Vacuum = 6 },
        };

        AssertForceIsSlope(AsMolecule(model), direction: new Vec3(0, 0, 1));
    }

    [Fact]
    public void AForceIsTheSlopeOfTheEnergyWithAPseudopotentialBesideANucleus()
    {
        var model = Diatomic(Models.Soft, H, bond: new Vec3(0, 0, 2.4)) with
        {
            Smearing = 0.01,
            Overrides = new Overrides { Vacuum = 15 },
        };

        AssertForceIsSlope(AsMolecule(model), direction: new Vec3(0, 0, 1));
    }

    [Fact]
    public void AForceIsTheSlopeOfTheEnergyInACrystal()
    {
        var crystal = Models.NonlocalAlloy.Displaced([default, new Vec3(0.5, -0.3, 0.8)]);
        var model = WarmCell(crystal) with { Functional = Functional.Pbe };

        AssertForceIsSlope(AsCrystal(model), direction: new Vec3(0.6, -0.3, 0.74).Unit);
    }

    [Fact]
    public void TheStressIsTheSlopeOfTheEnergyWithPseudopotentials()
    {
        AssertStressIsSlope(Models.NonlocalAlloy, Mat3.FromComponents([1, -0.4, 0.7, 0.3, -0.5, 0.2]));
    }

    [Fact]
    public void TheStressIsTheSlopeOfTheEnergyWithAllElectrons()
    {
        var crystal = new Crystal(
            Mat3.Diagonal(new Vec3(4.6, 4.9, 5.2)),
            [new Atom(Li, default), new Atom(H, new Vec3(0.5, 0.5, 0.5))]
        );

        AssertStressIsSlope(crystal, Mat3.Diagonal(new Vec3(1, -0.4, 0.7)));
    }

    [Fact]
    public async Task ACellAgreesWithTheKPointSolver()
    {
        var model = WarmCell(Models.NonlocalAlloy) with { Functional = Functional.Pbe };
        var fineGrid = KPointRule.Settings(model) with { Grid = new Int3(18, 18, 20), Tolerance = 1e-6 };
        var onGrid = UnitCellSolver.Solve(new UnitCellProblem(model.Crystal, Mat3.Identity, fineGrid));

        var adapted = await Models.Solve(new FiniteElementCellProblem(model));
        var onMesh = Solve(model.Crystal, adapted.History.Discretisation!.Cell);

        Assert.Equal(onGrid.FreeEnergy, onMesh.FreeEnergy, 5e-5);
        Assert.Equal(onGrid.FermiLevel, onMesh.FermiLevel, 5e-5);
        Near.Equal(onGrid.Forces[0], onMesh.Forces[0], 2 * Models.MevPerAngstrom);
        Near.Equal(onGrid.Stress, onMesh.Stress, 0.03 * Models.GPa);
    }

    /// <summary>The k-points 0 and ½ of a cell are the point 0 of its double, enrichments and all.</summary>
    [Fact]
    public void AnAllElectronCellAtTwoKPointsIsItsDoubleAtOne()
    {
        static double FreeEnergy(Crystal crystal, Int3 kMesh)
        {
            var model = WarmCell(crystal) with { Overrides = new Overrides { KMesh = kMesh } };
            return SolveOnFirstMesh(AsCrystal(model)).FreeEnergy;
        }

        var single = new Crystal(Mat3.Diagonal(new Vec3(4.4, 4.4, 4.2)), [new Atom(Be, default)]);
        var doubled = new Crystal(
            Mat3.Diagonal(new Vec3(4.4, 4.4, 8.4)),
            [new Atom(Be, default), new Atom(Be, new Vec3(0, 0, 0.5))]
        );

        Assert.Equal(FreeEnergy(doubled, Int3.One) / 2, FreeEnergy(single, new Int3(1, 1, 2)), 2e-5);
    }

    [Theory]
    [InlineData(nameof(Functional.Lda))]
    [InlineData(nameof(Functional.Pbe))]
    public void AnAtomHasTheRadialSolversEnergyAndLevels(string functional)
    {
        var model = Models.Molecule((Be, new Vec3(0.3, -0.2, 0.1))).Model with
        {
            Accuracy = Accuracy.Normal,
            Functional = Enum.Parse<Functional>(functional),
        };

        var solution = SolveOnFirstMesh(AsMolecule(model));
        var radial = RadialAtom.Of(4, model.Functional);

        Assert.Equal(radial.Energy, solution.FreeEnergy, 1e-4);
        foreach (var (shell, level) in radial.Shells.Zip(solution.Mesh!.Levels))
            Assert.Equal(shell.Level, level, 1e-3);
    }

    [Fact]
    public void AnAtomAloneInASkewCellIsTheFreeAtom()
    {
        var cell = 9 * new Mat3(new Vec3(0, 1, 1), new Vec3(1, 0, 1), new Vec3(1, 1, 0));
        var crystal = new Crystal(cell, [new Atom(He, new Vec3(0.1, 0.2, 0.3))]);
        var model = WarmCell(crystal) with { Smearing = 0.02 * Models.Ev };

        var solution = SolveOnFirstMesh(AsCrystal(model));

        Assert.Equal(RadialAtom.Of(2, Functional.Lda).Energy, solution.FreeEnergy, 1e-4);
    }

    [Fact]
    public void SpectrumSplittingGivesWhatDiagonalisationDoes()
    {
        var hot = LithiumHydride with { Smearing = 0.3 * Models.Ev };
        var withSplitting = hot with { Overrides = new Overrides { SpectrumSplitting = true } };

        var diagonalised = SolveOnFirstMesh(AsMolecule(hot));
        var split = SolveOnFirstMesh(AsMolecule(withSplitting));

        // Some levels are partly filled, and only the second solve expands their occupations.
        Assert.True(diagonalised.Entropy > 0.01);
        Assert.Equal(0, diagonalised.Mesh!.ExpansionDegree);
        Assert.True(split.Mesh!.ExpansionDegree > 0);

        Assert.Equal(diagonalised.FreeEnergy, split.FreeEnergy, 1e-6);
        Near.Equal(diagonalised.Forces[0], split.Forces[0], 1e-5);
    }

    [Fact]
    public void FreezingACoreCostsAFreeAtomNothingAndAMoleculeALittle()
    {
        static FrozenCoreErrors ErrorsOf(Model model)
        {
            var rule = AsMolecule(model);
            var settings = new MeshSolverRule(rule).Settings(rule.First() with { FrozenCore = true });
            return Solve(model.Crystal, settings).Mesh!.FrozenCore!;
        }

        var atom = ErrorsOf(Models.Molecule((Be, default)).Model);
        var molecule = ErrorsOf(LithiumHydride);

        Assert.InRange(Math.Max(atom.CoreDensityError, atom.DensityError), 0, 2e-4);
        Assert.InRange(atom.EnergyError, -1e-7, 1e-5);
        Assert.InRange(molecule.EnergyError, 1e-4, 1e-3);
    }

    /// <summary>Moves the second of two atoms along a unit vector, keeping the mesh's settings.</summary>
    private static void AssertForceIsSlope(MeshRule rule, Vec3 direction)
    {
        var crystal = rule.Model.Crystal;
        var settings = FirstMeshSettings(rule);
        double FreeEnergyAt(double step) =>
            Solve(crystal.Displaced([default, step * direction]), settings).FreeEnergy;

        double slope = Models.Slope(FreeEnergyAt, 0.01);

        Assert.True(Math.Abs(slope) > 2e-3, $"The force of {slope} is too small to test.");
        Assert.Equal(-slope, Solve(crystal, settings).Forces[1].Dot(direction), 1e-4);
    }

    private static void AssertStressIsSlope(Crystal crystal, Mat3 strain)
    {
        var settings = FirstMeshSettings(AsCrystal(WarmCell(crystal)));
        double FreeEnergyAt(double step) =>
            Solve(crystal.Deformed(Mat3.Identity + step * strain), settings).FreeEnergy;

        double slopePerVolume = Models.Slope(FreeEnergyAt, 2e-3) / crystal.Volume;
        var stress = Solve(crystal, settings).Stress;

        Assert.Equal(slopePerVolume / Models.GPa, stress.Contract(strain) / Models.GPa, 0.02);
    }

    private static Model Diatomic(Ion first, Ion second, Vec3 bond) =>
        Models.Molecule((first, default), (second, bond)).Model;

    /// <summary>A periodic cell at 1 eV and two k-points.</summary>
    private static Model WarmCell(Crystal crystal) =>
        new(crystal, Smearing: Models.Ev) { Overrides = new Overrides { KMesh = new Int3(2, 1, 1) } };

    private static MeshRule AsMolecule(Model model) => new(model, isMolecule: true);

    private static MeshRule AsCrystal(Model model) => new(model, isMolecule: false);

    /// <summary>The mesh before any refinement, with a tight self-consistency.</summary>
    private static UnitCellSettings FirstMeshSettings(MeshRule rule)
    {
        var settings = new MeshSolverRule(rule).Settings(rule.First());
        return settings with { Tolerance = 2e-6 };
    }

    private static UnitCellSolution SolveOnFirstMesh(MeshRule rule) =>
        Solve(rule.Model.Crystal, FirstMeshSettings(rule));

    private static UnitCellSolution Solve(Crystal crystal, UnitCellSettings settings)
    {
        var solution = FiniteElementSolver.Solve(new UnitCellProblem(crystal, Mat3.Identity, settings));
        Assert.True(solution.Converged, $"The residual is {solution.Residual}.");
        return solution;
    }
}
