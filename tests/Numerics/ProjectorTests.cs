using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;

namespace Dft.Tests.Numerics;

public class ProjectorTests
{
    /// <summary>
    /// The overlap of a constant orbital with a projector is the projector's integral. Neither that nor the
    /// zero force may depend on where the atom lies between the grid's points.
    /// </summary>
    [Theory]
    [InlineData(0.45)]
    [InlineData(0.25)]
    [InlineData(0.19)]
    [InlineData(0.14)]
    public void AWideProjectorHasItsIntegralAndNoForceOnAnyGrid(double spacing)
    {
        var grid = new Grid(spacing * Mat3.Identity, Mat3.Identity, Int3.One);
        var set = ProjectorSet.For(Models.Soft, grid);
        double[] integrals = [.. Models.Soft.Projectors.SelectMany(IntegralsForEachM)];
        Vec3[] positionsInSteps = [new Vec3(0.13, 0.41, 0.27), new Vec3(0.5, 0.08, 0.9)];

        foreach (var position in positionsInSteps)
        {
            var cloud = new ProjectorCloud(set, grid.Steps, position);
            double[] constant = [.. cloud.Points.Select(_ => Math.Sqrt(grid.PointVolume))];
            for (int projector = 0; projector < set.Count; projector++)
            {
                // With y the constant, the term's energy is 2e p·y, and its force is 4e ∇p·y.
                var term = cloud.Term(projector, constant);
                double strength = cloud.Energies[projector];
                Assert.Equal(integrals[projector], term.Energy / (2 * strength), 1e-3);
                Near.Equal(default, term.Force / (4 * strength), 2e-3);
            }
        }
    }

    /// <summary>
    /// An s projector's integral is √(4π) times its transform at q = 0. Any other's is zero.
    /// </summary>
    private static IEnumerable<double> IntegralsForEachM(Projector projector)
    {
        int l = projector.AngularMomentum;
        double integral = l == 0 ? Math.Sqrt(4 * Math.PI) * projector.Transform(0) : 0;
        return Enumerable.Repeat(integral, 2 * l + 1);
    }
}
