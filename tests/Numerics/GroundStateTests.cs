using System.Numerics;
using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Generation;
using Dft.Numerics.Grids;
using Dft.Numerics.Inputs;
using Dft.Numerics.Potentials;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.Cells;
using Dft.Numerics.Problems.PointDefects;
using Dft.Numerics.Quadrature;
using MathNet.Numerics.Integration;

namespace Dft.Tests.Numerics;

/// <summary>
/// The smoothed step, and the local potential that stands in for projectors in the wide box.
/// </summary>
public class GroundStateTests
{
    private const double FermiWavenumber = 0.8;

    private static readonly MethfesselPaxton Step = new(FermiLevel: 0.4, Width: 0.02);

    [Theory]
    [InlineData(0.35)]
    [InlineData(0.39)]
    [InlineData(0.425)]
    public void TheOccupationIsTheGrandPotentialsSlope(double level)
    {
        double slope = Models.Slope(shift => Step.GrandPotential(level + shift), 1e-6);
        double byFermiLevel = Models.Slope(shift => -Step.Occupation(level + shift), 1e-6);

        Assert.Equal(slope, Step.Occupation(level), 1e-8);
        Assert.Equal(byFermiLevel, Step.Susceptibility(level), 1e-5);
        Assert.True(Step.Importance(level) >= Math.Min(1, Math.Abs(Step.Occupation(level))));
    }

    /// <summary>With a density of states √ε, the ground state has Ω = −(4/15) μ^(5/2).</summary>
    [Fact]
    public void AnElectronGasHasItsGroundStatesGrandPotential()
    {
        static double ErrorOf(IStatistics statistics)
        {
            double Integrand(double k) => 2 * k * k * statistics.GrandPotential(k * k);
            double exact = -4.0 / 15 * Math.Pow(statistics.FermiLevel, 2.5);
            return Math.Abs(GaussLegendreRule.Integrate(Integrand, 0, 1.2, order: 1024) / exact - 1);
        }

        // The error is fourth order in the width, where Fermi and Dirac's is second.
        Assert.InRange(ErrorOf(Step), 0, 1e-6);
        Assert.Equal(16, ErrorOf(Step with { Width = 2 * Step.Width }) / ErrorOf(Step), 0.5);
        Assert.InRange(ErrorOf(new FermiDirac(Step.FermiLevel, Step.Width)), 1e-2, 1);
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.1)]
    [InlineData(0.5)]
    public void TheFermiLevelOfAGapIsNotOneOfTheFalseOnesAtItsEdges(double gap)
    {
        double[] levels = [-1, -gap / 2, gap / 2, 1];

        var statistics = MethfesselPaxton.WithElectrons(4, Step.Width, f => 2 * levels.Sum(f), -1, 1);

        Assert.Equal(4, 2 * levels.Sum(statistics.Occupation), 1e-10);
        Assert.InRange(statistics.FermiLevel, -0.3 * gap, 0.3 * gap);
    }

    /// <summary>The expected value is summed over a fine grid, with no expansion in partial waves.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(1.1)]
    [InlineData(2.4)]
    public void TheOnShellFormIsTheProjectorsMatrixElementOnTheFermiSphere(double angle)
    {
        var grid = new Grid(12 * Mat3.Identity, Mat3.Identity, 40 * Int3.One);
        var cloud = new ProjectorCloud(ProjectorSet.For(Models.Soft, grid), grid.Steps, position: default);
        var incoming = FermiWavenumber * new Vec3(0, 0, 1);
        var outgoing =
            FermiWavenumber * new Vec3(0.6 * Math.Sin(angle), 0.8 * Math.Sin(angle), Math.Cos(angle));

        Complex Overlap(int projector, Vec3 k) =>
            cloud
                .Points.Zip(cloud.Values(projector))
                .Select(at => Complex.FromPolarCoordinates(at.Second, k.Dot(at.First * grid.Steps)))
                .Aggregate(Complex.Add);

        double Term(double energy, int projector) =>
            energy * (Complex.Conjugate(Overlap(projector, outgoing)) * Overlap(projector, incoming)).Real;

        double expected = grid.PointVolume * cloud.Energies.Select(Term).Sum();
        double found = new OnShellForm(Models.Soft, FermiWavenumber).At((outgoing - incoming).Length);
        Assert.Equal(expected, found, 1e-3 * Math.Abs(expected));
    }

    [Theory]
    [InlineData("Mg", true)]
    [InlineData("Cu", false)]
    public void ASoluteWithADShellKeepsItsProjectorsInTheWideBox(string solute, bool isOnShell)
    {
        Ion aluminium = StandardTable.For("Al", Functional.Pbe).ToIon();
        var model = new Model(StandardLattice.Fcc.Build(aluminium, 7.635, 7.635), Smearing: 0);
        var boxes = new GroundStateBoxRule(model, QuadratureRule.Gauss, isPeriodic: false);

        Assert.Equal(isOnShell, boxes.WideBoxIsOnShell([StandardTable.For(solute, Functional.Pbe).ToIon()]));
    }

    [Fact]
    public void TheOnShellForceIsTheSlopeOfItsEnergy()
    {
        var host = StandardLattice.Fcc.Build(Models.Soft, 8.8, 8.8);
        var grid = new Grid(host.Cell, Mat3.Identity, 6 * Int3.One);
        var block = new DefectBlock(host, grid, new Int3(2, 1, 1), periodic: true, [Models.Vacancy]);
        var onShell = new OnShellPotential(block, grid);
        double[] density = Models.Noise(block.Grid.Size, seed: 1);
        var direction = new Vec3(0.48, 0.6, 0.64);

        double EnergyAt(double distance)
        {
            var displacements = new Vec3[block.Sites.Length];
            displacements[2] = distance * direction;
            return onShell.EnergyOfChange(block.Defective.Displaced(displacements), density);
        }

        Vec3 force = onShell.Forces(block.Defective, density, [2])[0];
        Assert.Equal(-Models.Slope(EnergyAt, 1e-4), force.Dot(direction), 1e-7);
    }

    /// <summary>F + σS/2 differs from the ground state's energy only in σ⁴.</summary>
    [Fact]
    public async Task ACrystalsEnergyIsTheLimitOfAWarmOnes()
    {
        var warm = new Model(Models.FccMg, Smearing: 0.3 * Models.Ev)
        {
            Accuracy = Accuracy.Draft,
            Overrides = new Overrides { Grid = 6 * Int3.One },
        };

        var atTemperature = await Models.Solve<Result>(new PerfectCellProblem(warm));
        var groundState = await Models.Solve<Result>(new PerfectCellProblem(warm with { Smearing = 0 }));

        Thermal warmEnergy = atTemperature.Bulk.FreeEnergyPerAtom;
        Thermal energy = groundState.Bulk.FreeEnergyPerAtom;
        Assert.Equal(warmEnergy.AtZeroSmearing(warm.Smearing), energy.Value, 2e-3 * Models.Ev);
        Assert.True(energy.Value - warmEnergy.Value > 0.03 * Models.Ev);
        Assert.Equal(0, energy.Slope);
    }

    /// <summary>
    /// The k-mesh is coarse, so the predictor's Fermi level is 14 meV from the quadratures'. Using it would
    /// put the vacancy 70 meV too high.
    /// </summary>
    [Fact]
    [Trait("Tier", "Slow")]
    public async Task AVacancyByQuadratureAgreesWithKPoints()
    {
        var model = new Model(StandardLattice.Fcc.Build(Models.Al, 7.635, 7.635), Smearing: 0)
        {
            Accuracy = Accuracy.Draft,
            Overrides = new Overrides
            {
                Grid = 8 * Int3.One,
                StencilOrder = 8,
                KMesh = 12 * Int3.One,
            },
        };

        var byOrbitals = await Models.Solve<SupercellResult>(
            new KPointSupercellProblem(model, [Models.Vacancy], Int3.One)
        );
        var byQuadrature = await Models.Solve<SupercellResult>(
            new QuadratureSupercellProblem(model, [Models.Vacancy], Int3.One)
        );

        Assert.Equal(byOrbitals.FormationEnergy, byQuadrature.FormationEnergy, 0.02 * Models.Ev);
        Assert.Equal(byQuadrature.FormationEnergy, byQuadrature.ColdFormationEnergy);
    }
}
