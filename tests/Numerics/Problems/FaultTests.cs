using Dft.Numerics.Extended;
using Dft.Numerics.Inputs;
using Dft.Numerics.Problems.Faults;
using Dft.Seed;

namespace Dft.Tests.Numerics.Problems;

/// <summary>Generalised stacking faults.</summary>
public class FaultTests
{
    private const double MjPerM2 = 1 / Units.MjPerM2PerAtomicUnit;

    /// <summary>
    /// The hot case is the top of the basal curve. The others are the intrinsic fault, whose small energy
    /// comes from the Fermi surface.
    /// </summary>
    [Theory]
    [Trait("Tier", "Slow")]
    [InlineData(1.2, 0.5, 40, 5)]
    [InlineData(0.5, 1, 8, 3)]
    [InlineData(0.3, 1, 15, 3)]
    public async Task AFaultHasTheKPointSolversEnergy(
        double smearingEv,
        double shareOfPartial,
        double leastMjPerM2,
        double toleranceMjPerM2
    )
    {
        var model = new Model(Models.HcpMg, smearingEv * Models.Ev) { Accuracy = Accuracy.Draft };
        var slip = shareOfPartial * new Vec3(1.0 / 3, 2.0 / 3, 0);
        var fault = new PlanarFault(Plane: new Vec3(0, 0, 1), slip, Position: null, Steps: 1);

        var sampled = await Models.Solve<FaultResult>(new EmbeddedFaultProblem(model, fault));
        var exact = await Models.Solve<FaultResult>(new KPointFaultProblem(model, fault));

        double exactEnergy = exact.Curve.Energies[^1];
        Assert.InRange(exactEnergy / MjPerM2, leastMjPerM2, 150);
        Assert.Equal(exactEnergy, sampled.Curve.Energies[^1], toleranceMjPerM2 * MjPerM2);
    }

    [Fact]
    public void TheUnstableFaultEnergyIsTheTopOfTheCurve()
    {
        // The top of this curve, which is 1, lies between two of its points.
        var hump = Enumerable.Range(0, 8).Select(step => Math.Pow(Math.Sin(Math.PI * step / 7), 2));
        Assert.Equal(1, new FaultCurve([.. hump]).Unstable!.Value, 0.01);

        var stillRising = new FaultCurve([0, 1, 2, 3]);
        Assert.Null(stillRising.Unstable);
    }
}
