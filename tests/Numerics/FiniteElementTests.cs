using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements;
using Dft.Numerics.FiniteElements.Atoms;
using Dft.Numerics.Potentials;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;

namespace Dft.Tests.Numerics;

/// <summary>Self-consistent solutions on finite elements, against their own energy's slopes and against the other solvers.</summary>
public class FiniteElementTests
{
    private static readonly Ion H = Ion.AllElectron("H", 1), Li = Ion.AllElectron("Li", 3), Be = Ion.AllElectron("Be", 4);

    private static readonly Study LithiumHydride = Models.Molecule((Li, default), (H, new(0, 0, 2.6)));

    [Theory]
    [InlineData("enriched")]
    [InlineData("plain")]
    [InlineData("mixed")]
    [InlineData("crystal")]
    public void AForceIsTheSlopeOfTheEnergy(string kind)
    {
        var study = kind switch
        {
            "enriched" => Models.Molecule((Li, default), (H, new(1.1, 1.3, 1.9))) with { Functional = Functional.Pbe },
            "plain" => Models.Molecule((H, default), (H, new(0, 0, 1.2))) with { Overrides = new() { Enrichment = false, Vacuum = 6 } },
            "mixed" => Models.Molecule((Models.Soft, default), (H, new(0, 0, 2.4))) with { Smearing = 0.01, Overrides = new() { Vacuum = 15 } },
            _ => Cell(Models.NonlocalAlloy.Displaced([default, new(0.5, -0.3, 0.8)])) with { Functional = Functional.Pbe },
        };
        var (settings, along) = (Settings(study), kind is "enriched" or "crystal" ? new Vec3(0.6, -0.3, 0.74).Unit : new(0, 0, 1));
        double slope = Models.Slope(step => Solve(study.Crystal.Displaced([default, step * along]), settings).FreeEnergy, 0.01);
        Assert.True(Math.Abs(slope) > 2e-3, $"The force of {slope} is too small to test.");
        Assert.Equal(-slope, Solve(study.Crystal, settings).Forces[1].Dot(along), 1e-4);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheStressIsTheSlopeOfTheEnergy(bool allElectron)
    {
        var study = Cell(allElectron ? new(Mat3.Diagonal(new(4.6, 4.9, 5.2)), [new(Li, default), new(H, new(0.5, 0.5, 0.5))]) : Models.NonlocalAlloy);
        var (settings, strain) = (Settings(study), allElectron ? Mat3.Diagonal(new(1, -0.4, 0.7)) : Mat3.FromComponents([1, -0.4, 0.7, 0.3, -0.5, 0.2]));
        double slope = Models.Slope(step => Solve(study.Crystal.Deformed(Mat3.Identity + step * strain), settings).FreeEnergy, 2e-3) / study.Crystal.Volume;
        Assert.Equal(slope / Models.GPa, Solve(study.Crystal, settings).Stress.Contract(strain) / Models.GPa, 0.02);
    }

    [Fact]
    public async Task ACellAgreesWithTheKPointSolver()
    {
        var study = Cell(Models.NonlocalAlloy) with { Functional = Functional.Pbe };
        var waves = UnitCellSolver.Solve(new(study.Crystal, Mat3.Identity, new Rules(study).Bloch() with { Grid = new(18, 18, 20), Tolerance = 1e-6 }));
        var elements = Solve(study.Crystal, (await Models.Solve(study)).CellSettings!);
        Assert.Equal(waves.FreeEnergy, elements.FreeEnergy, 5e-5);
        Assert.Equal(waves.FermiLevel, elements.FermiLevel, 5e-5);
        Near.Equal(waves.Forces[0], elements.Forces[0], 2 * Models.MevPerAngstrom);
        Near.Equal(waves.Stress, elements.Stress, 0.03 * Models.GPa);
    }

    /// <summary>The k-points 0 and ½ of a cell are the point 0 of its double, enrichments and all.</summary>
    [Fact]
    public void AnAllElectronCellAtTwoKPointsIsItsDoubleAtOne()
    {
        var cell = Cell(new(Mat3.Diagonal(new(4.4, 4.4, 4.2)), [new(Be, default)])) with { Overrides = new() { KMesh = new(1, 1, 2) } };
        var twice = Cell(new(Mat3.Diagonal(new(4.4, 4.4, 8.4)), [new(Be, default), new(Be, new(0, 0, 0.5))])) with { Overrides = new() { KMesh = Int3.One } };
        Assert.Equal(Solve(twice.Crystal, Settings(twice)).FreeEnergy / 2, Solve(cell.Crystal, Settings(cell)).FreeEnergy, 2e-5);
    }

    [Theory]
    [InlineData("lda")]
    [InlineData("pbe")]
    public void AnAtomHasTheRadialSolversEnergyAndLevels(string functional)
    {
        var study = Models.Molecule((Be, new(0.3, -0.2, 0.1))) with { Accuracy = Accuracy.Normal, Functional = Enum.Parse<Functional>(functional, ignoreCase: true) };
        var (solution, radial) = (Solve(study.Crystal, Settings(study)), RadialAtom.Of(4, study.Functional));
        Assert.Equal(radial.Energy, solution.FreeEnergy, 1e-4);
        Assert.All(radial.Shells.Zip(solution.Mesh!.Levels), pair => Assert.Equal(pair.First.Level, pair.Second, 1e-3));
    }

    [Fact]
    public void AnAtomAloneInASkewCellIsTheFreeAtom()
    {
        var study = Cell(new(9 * new Mat3(new(0, 1, 1), new(1, 0, 1), new(1, 1, 0)), [new(Ion.AllElectron("He", 2), new(0.1, 0.2, 0.3))])) with { Smearing = 0.02 * Models.Ev };
        Assert.Equal(RadialAtom.Of(2, Functional.Lda).Energy, Solve(study.Crystal, Settings(study)).FreeEnergy, 1e-4);
    }

    [Fact]
    public void SpectrumSplittingGivesWhatDiagonalisationDoes()
    {
        var hot = LithiumHydride with { Smearing = 0.3 * Models.Ev };
        var (plain, split) = (Solve(hot.Crystal, Settings(hot)), Solve(hot.Crystal, Settings(hot with { Overrides = new() { SpectrumSplitting = true } })));
        Assert.True(plain is { Entropy: > 0.01, Mesh.ExpansionDegree: 0 } && split.Mesh!.ExpansionDegree > 0);
        Assert.Equal(plain.FreeEnergy, split.FreeEnergy, 1e-6);
        Near.Equal(plain.Forces[0], split.Forces[0], 1e-5);
    }

    [Fact]
    public void FreezingACoreCostsAFreeAtomNothingAndAMoleculeALittle()
    {
        static FrozenCoreErrors Errors(Study study) => Solve(study.Crystal, new Rules(study).OnMesh(new MeshRule(study).First() with { FrozenCore = true })).Mesh!.FrozenCore!;
        var (atom, molecule) = (Errors(Models.Molecule((Be, default))), Errors(LithiumHydride));
        Assert.InRange(Math.Max(atom.CoreDensityError, atom.DensityError), 0, 2e-4);
        Assert.InRange(atom.EnergyError, -1e-7, 1e-5);
        Assert.InRange(molecule.EnergyError, 1e-4, 1e-3);
    }

    private static Study Cell(Crystal crystal) =>
        new() { Crystal = crystal, Smearing = Models.Ev, Method = Method.FiniteElement, Overrides = new() { KMesh = new(2, 1, 1) } };

    private static UnitCellSettings Settings(Study study) => new Rules(study).OnMesh(new MeshRule(study).First()) with { Tolerance = 2e-6 };

    private static UnitCellSolution Solve(Crystal crystal, UnitCellSettings settings)
    {
        var solution = FiniteElementSolver.Solve(new(crystal, Mat3.Identity, settings));
        Assert.True(solution.Converged, $"The residual is {solution.Residual}.");
        return solution;
    }
}
