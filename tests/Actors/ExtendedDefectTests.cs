using System.Numerics;
using Dft.Actors.Studies;
using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Extended;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;
using Dft.Seed;

namespace Dft.Tests.Actors;

public class ExtendedDefectTests
{
    private static readonly Dislocation Screw = new(new(1, 0, 0), new(1, 0, 0), new(0, 0, 1), null, 0);

    /// <summary>The hot case is the top of the curve. The others are the intrinsic fault, whose small energy comes from the Fermi surface.</summary>
    [Theory]
    [InlineData(1.2, 0.5, 40, 5)]
    [InlineData(0.5, 1, 8, 3)]
    [InlineData(0.3, 1, 15, 3)]
    public async Task AFaultHasTheKPointSolversEnergy(double smearing, double share, double least, double bound)
    {
        var fault = new PlanarFault(new(0, 0, 1), share * new Vec3(1.0 / 3, 2.0 / 3, 0), null, 1);
        var study = Models.HotVacancy with { Smearing = smearing * Models.Ev, Accuracy = Accuracy.Draft, Atoms = null, Defects = [], Overrides = new(), Fault = fault };
        var (sampled, exact) = ((await Models.Solve(study)).FaultCurve!.Energies[^1], (await Models.Solve(study with { Method = Method.Bloch })).FaultCurve!.Energies[^1]);
        Assert.InRange(exact * Units.MjPerM2PerAtomicUnit, least, 150);
        Assert.Equal(exact, sampled, bound / Units.MjPerM2PerAtomicUnit);
    }

    [Fact]
    public void TheUnstableFaultEnergyIsTheTopOfTheCurve()
    {
        Assert.Equal(1, new FaultCurve([.. Enumerable.Range(0, 8).Select(i => Math.Pow(Math.Sin(Math.PI * i / 7), 2))]).Unstable!.Value, 0.01);
        Assert.Null(new FaultCurve([0, 1, 2, 3]).Unstable);
    }

    /// <summary>Two opposite screws in a periodic cell of 24 atoms, 16 bohr apart on a basal plane.</summary>
    [Fact]
    public async Task APeriodicDipoleHasTheKPointSolversEnergyAndForces()
    {
        var study = (Models.HotVacancy with { Smearing = 0.8 * Models.Ev, Accuracy = Accuracy.Draft, Atoms = null, Defects = [], Overrides = new(), Dislocation = Screw }).Oriented();
        var (line, rules, repeat) = (new DislocationLine(Models.HcpMg, Screw), new Rules(study), new Int3(2, 3, 1));
        var (height, width) = (2 * line.Cell.Cell.A.Length, 3 * line.Cell.Cell.B.Length);
        Vec3 Slip(Site site)
        {
            double Angle(double x, double y) => (Complex.Sin(Math.PI * new Complex(x, y) / width) / Complex.Sin(Math.PI * new Complex(x - width / 2, y) / width)).Phase;
            var (x, y) = line.Project(site.In(line.Cell) * line.Cell.Cell);
            y = Math.IEEERemainder(y, height);
            return (Angle(x, y) - Angle(x, height / 2) * 2 * y / height) / (2 * Math.PI) * line.Burgers;
        }

        var cell = rules.Predictor();
        var (bulk, settings) = (UnitCellSolver.Solve(new(line.Cell, Mat3.Identity, cell)), rules.Defect(cell));
        var block = new DefectCell(line.Cell, settings.Quadrature.CellGrid, repeat, periodic: true, [], null, Slip);
        var configuration = new Configuration(new(block, bulk, cell), new(block, double.PositiveInfinity, double.PositiveInfinity, useSymmetry: false), block.Defective.Displaced(block.Slips));
        var (loop, atoms) = (new CorrectorLoop(new InProcessWorkers(), new(study, _ => { }), settings, configuration), Enumerable.Range(0, 24).ToArray());
        var state = await loop.Converge("", configuration, null, settings.Tolerance, 0);
        double sampled = await loop.ExcessEnergy(state, [.. atoms.Select(atom => (atom, 1.0))]);

        var fine = rules.Bloch() with { Tolerance = 1e-5 };
        var mesh = ((Vec3)fine.KMesh).Over(repeat).Ceiling();
        var dipole = UnitCellSolver.Solve(new(configuration.Atoms, Mat3.Identity, fine with { Grid = fine.Grid.Times(repeat), KMesh = mesh }));
        double exact = dipole.FreeEnergy - 6 * UnitCellSolver.Solve(new(line.Cell, Mat3.Identity, fine with { KMesh = mesh.Times(repeat) })).FreeEnergy;
        double forceError = (await loop.Forces(state, atoms)).Zip(dipole.Forces, (a, b) => (a - b).MaxAbs).Max() / Models.MevPerAngstrom;
        TestContext.Current.TestOutputHelper!.WriteLine($"meV/Å: {sampled / 6.175 / Models.MevPerAngstrom:F1} against {exact / 6.175 / Models.MevPerAngstrom:F1}; worst force error {forceError:F1}");
        Assert.Equal(exact / 6.175, sampled / 6.175, 10 * Models.MevPerAngstrom);
        Assert.InRange(forceError, 0, 10);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task AnUnrelaxedScrewsEnergyGrowsAsElasticitySaysAndAFaultWithoutEnergyIsWarnedOf(bool hexagonal)
    {
        var study = Models.HotVacancy with
        {
            Crystal = hexagonal ? Models.HcpMg : StandardLattice.Fcc.Build(Models.Mg, 8.75),
            Smearing = 1.2 * Models.Ev,
            Atoms = null,
            Radius = 300,
            Defects = [],
            Dislocation = hexagonal ? Screw : new(new(0.5, 0.5, 0), new(1, 1, 0), new(1, -1, 1), null, 0),
            Overrides = new() { ResolvedRadius = 8, BoxHalfWidth = 7 },
        };
        var runs = (await Dft.Actors.Hosting.Run.Studies([study, study with { Radius = 9000 }], new() { Threads = 2 }, TestContext.Current.CancellationToken))!.Findings;
        double C(int i, int j) => runs[0].Elasticity!.Constant(i - 1, j - 1);
        double expected = runs[0].Dislocation!.Line.Burgers.LengthSquared * Math.Sqrt(C(4, 4) * (C(1, 1) - C(1, 2)) / 2) / (4 * Math.PI);
        Assert.Equal(1, (runs[1].Dislocation!.Excess - runs[0].Dislocation!.Excess) / Math.Log(30) / expected, 0.01);
        Assert.Contains("cannot be trusted", Assert.Single(runs[0].Warnings));
    }
}
