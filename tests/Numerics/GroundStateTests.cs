using Dft.Numerics.Energies;
using Dft.Numerics.Inputs;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.Cells;
using MathNet.Numerics.Integration;

namespace Dft.Tests.Numerics;

/// <summary>The smoothed step that stands for the ground state's.</summary>
public class GroundStateTests
{
    private static readonly MethfesselPaxton Step = new(FermiLevel: 0.4, Width: 0.02, Order: 1);

    [Theory]
    [InlineData(0.35, 1)]
    [InlineData(0.425, 1)]
    [InlineData(0.39, 4)]
    [InlineData(0.44, 4)]
    public void TheOccupationIsTheGrandPotentialsSlope(double level, int order)
    {
        var step = Step with { Order = order };
        double slope = Models.Slope(shift => step.GrandPotential(level + shift), 1e-6);
        double byFermiLevel = Models.Slope(shift => -step.Occupation(level + shift), 1e-6);

        Assert.Equal(slope, step.Occupation(level), 1e-8);
        Assert.Equal(byFermiLevel, step.Susceptibility(level), 1e-5);
        Assert.True(step.Importance(level) >= Math.Min(1, Math.Abs(step.Occupation(level))));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void TheSmoothingHasNoMomentsBelowItsOrderAndEndsWithinItsReach(int order)
    {
        var step = new MethfesselPaxton(FermiLevel: 0, Width: 1, order);
        double Moment(int power) =>
            GaussLegendreRule.Integrate(x => Math.Pow(x, power) * step.Susceptibility(x), -9, 9, order: 128);

        Assert.Equal(1, Moment(0), 1e-10);
        Assert.All(Enumerable.Range(1, 2 * order + 1), power => Assert.Equal(0, Moment(power), 1e-8));
        Assert.InRange(Math.Abs(Moment(2 * order + 2)), 0.1, 100);
        Assert.InRange(step.Importance(MethfesselPaxton.Reach(order)), 1e-8, 2 * Broadening.EmptyOccupation);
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

        var statistics = MethfesselPaxton.WithElectrons(
            4,
            Step.Width,
            order: 1,
            f => 2 * levels.Sum(f),
            -1,
            1
        );

        Assert.Equal(4, 2 * levels.Sum(statistics.Occupation), 1e-10);
        Assert.InRange(statistics.FermiLevel, -0.3 * gap, 0.3 * gap);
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
}
