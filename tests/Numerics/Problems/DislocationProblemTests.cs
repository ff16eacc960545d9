using System.Numerics;
using Dft.Numerics.CoarseGraining;
using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Extended;
using Dft.Numerics.Inputs;
using Dft.Numerics.Problems.Dislocations;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Tests.Numerics.Problems;

/// <summary>The electrons of screw dislocations, against the k-point solver and against elasticity.</summary>
[Trait("Tier", "Slow")]
public class DislocationProblemTests
{
    private static readonly Dislocation BasalScrew = new(
        Burgers: new Vec3(1, 0, 0),
        Line: new Vec3(1, 0, 0),
        Plane: new Vec3(0, 0, 1),
        Position: null,
        Splitting: 0
    );

    private static readonly Dislocation FccScrew = new(
        Burgers: new Vec3(0.5, 0.5, 0),
        Line: new Vec3(1, 1, 0),
        Plane: new Vec3(1, -1, 1),
        Position: null,
        Splitting: 0
    );

    /// <summary>The dipole's supercell, in cells of the dislocation's line.</summary>
    private static readonly Int3 DipoleRepeat = new(2, 3, 1);

    /// <summary>Two opposite screws in a periodic cell of 24 atoms, 16 bohr apart on a basal plane.</summary>
    [Fact]
    public async Task APeriodicDipoleHasTheKPointSolversEnergyAndForces()
    {
        const double LineLength = 6.175;
        var line = new DislocationLine(Models.HcpMg, BasalScrew);
        var model = new Model(line.Cell, Smearing: 0.8 * Models.Ev) { Accuracy = Accuracy.Draft };

        var (atoms, sampled) = await SolveDipoleByQuadrature(model, line);
        var exact = SolveDipoleByKPoints(model, atoms);

        double sampledPerLength = sampled.ExcessEnergy / LineLength / Models.MevPerAngstrom;
        double exactPerLength = exact.ExcessEnergy / LineLength / Models.MevPerAngstrom;
        var forceErrors = sampled.Forces.Zip(exact.Forces, (found, expected) => (found - expected).MaxAbs);
        double worstForceError = forceErrors.Max() / Models.MevPerAngstrom;
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"meV/Å: {sampledPerLength:F1} against {exactPerLength:F1}; "
                + $"worst force error {worstForceError:F1}"
        );
        Assert.Equal(exactPerLength, sampledPerLength, tolerance: 10);
        Assert.InRange(worstForceError, 0, 10);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task AnUnrelaxedScrewsEnergyGrowsAsElasticitySaysAndAFaultWithoutEnergyIsWarnedOf(
        bool hexagonal
    )
    {
        var model = Models.HotVacancy.Model with
        {
            Crystal = hexagonal ? Models.HcpMg : StandardLattice.Fcc.Build(Models.Mg, 8.75),
            Smearing = 1.2 * Models.Ev,
            Overrides = new Overrides { ResolvedRadius = 8, BoxHalfWidth = 7 },
        };
        var narrow = new DislocationProblem(model, hexagonal ? BasalScrew : FccScrew, Radius: 300);
        var wide = narrow with { Radius = 9000 };

        var outcomes = await Models.SolveAll([narrow, wide]);

        // The energy per length grows as K ln R, where K = b² √(c₄₄ (c₁₁ − c₁₂)/2) / 4π in both crystals.
        var inNarrow = outcomes[0].ResultAs<DislocationResult>();
        var inWide = outcomes[1].ResultAs<DislocationResult>();
        double C(int i, int j) => inNarrow.Elasticity!.Constant(i - 1, j - 1);
        double shearModulus = Math.Sqrt(C(4, 4) * (C(1, 1) - C(1, 2)) / 2);
        double prelogarithm = inNarrow.Line.Burgers.LengthSquared * shearModulus / (4 * Math.PI);
        double growth = (inWide.ExcessEnergy - inNarrow.ExcessEnergy) / Math.Log(wide.Radius / narrow.Radius);
        Assert.Equal(1, growth / prelogarithm, 0.01);
        Assert.Contains("cannot be trusted", Assert.Single(outcomes[0].History.Warnings));
    }

    /// <summary>The displacement by a screw on the line and an opposite one half a supercell away.</summary>
    private static Vec3 DipoleDisplacement(DislocationLine line, Site site)
    {
        double height = DipoleRepeat.X * line.Cell.Cell.A.Length;
        double width = DipoleRepeat.Y * line.Cell.Cell.B.Length;

        // The sum of the polar angles around an endless row of such pairs, along the glide plane.
        double Angle(double x, double y)
        {
            var first = Complex.Sin(Math.PI * new Complex(x, y) / width);
            var second = Complex.Sin(Math.PI * new Complex(x - width / 2, y) / width);
            return (first / second).Phase;
        }

        var (along, above) = line.Project(site.In(line.Cell) * line.Cell.Cell);
        above = Math.IEEERemainder(above, height);

        // Taking away a term that is linear in the height makes the field periodic across the plane too.
        double angle = Angle(along, above) - Angle(along, height / 2) * 2 * above / height;
        return angle / (2 * Math.PI) * line.Burgers;
    }

    /// <summary>No kind of problem has a periodic dipole, so this drives the corrector itself.</summary>
    private static async Task<(Crystal Atoms, DipoleSolution Solution)> SolveDipoleByQuadrature(
        Model model,
        DislocationLine line
    )
    {
        var rule = new DislocationRule(model, QuadratureRule.Gauss);
        var cellSettings = rule.PredictorSettings();
        var settings = rule.Settings(cellSettings);
        var bulk = UnitCellSolver.Solve(new UnitCellProblem(line.Cell, Mat3.Identity, cellSettings));

        var block = new DefectBlock(
            line.Cell,
            settings.Quadrature.CellGrid,
            DipoleRepeat,
            periodic: true,
            defects: [],
            slip: site => DipoleDisplacement(line, site)
        );
        var everyPoint = new SamplingPoints(
            block,
            fullRadius: double.PositiveInfinity,
            sampledRadius: double.PositiveInfinity,
            useSymmetry: false
        );
        ImmutableArray<int> everyAtom = [.. Enumerable.Range(0, 24)];
        var region = new CoreRegion(settings, block, everyPoint, everyAtom);
        var solver = new CorrectorSolver(
            new InProcessWorkers(),
            new Predictor(block, bulk, cellSettings),
            region
        );

        var atoms = block.Defective.Displaced(block.Slips);
        var stage = new ScfStage(RunLog.Silent, "dipole", passesAfter: 0);
        var state = await solver.Converge(stage, solver.Predict(atoms));
        double excessEnergy = await solver.ExcessEnergy(state, [.. everyAtom.Select(atom => (atom, 1.0))]);
        return (atoms, new DipoleSolution(excessEnergy, await solver.Forces(state)));
    }

    private static DipoleSolution SolveDipoleByKPoints(Model model, Crystal atoms)
    {
        // Like the corrector's, this grid has an even count along the line.
        var unitCell = KPointRule.Settings(model) with { Tolerance = 1e-5 };
        var grid = unitCell.Grid with { Z = unitCell.Grid.Z + unitCell.Grid.Z % 2 };

        // The supercell's k-points unfold to the perfect cell's, so that their errors cancel.
        var kMesh = ((Vec3)unitCell.KMesh).Over(DipoleRepeat).Ceiling();
        var dipoleSettings = unitCell with { Grid = grid.Times(DipoleRepeat), KMesh = kMesh };
        var perfectSettings = unitCell with { Grid = grid, KMesh = kMesh.Times(DipoleRepeat) };

        var dipole = UnitCellSolver.Solve(new UnitCellProblem(atoms, Mat3.Identity, dipoleSettings));
        var perfect = UnitCellSolver.Solve(
            new UnitCellProblem(model.Crystal, Mat3.Identity, perfectSettings)
        );
        double excessEnergy = dipole.FreeEnergy - DipoleRepeat.Product * perfect.FreeEnergy;
        return new DipoleSolution(excessEnergy, dipole.Forces);
    }

    /// <summary>The free energy less that of the perfect crystal, and the forces on the atoms.</summary>
    private sealed record DipoleSolution(double ExcessEnergy, IReadOnlyList<Vec3> Forces);
}
