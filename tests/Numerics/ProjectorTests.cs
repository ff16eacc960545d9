using Dft.Numerics.Grids;

namespace Dft.Tests.Numerics;

public class ProjectorTests
{
    /// <summary>A constant orbital meets an s projector's transform at zero, meets no other, and pushes on none, wherever the atom is.</summary>
    [Theory]
    [InlineData(0.45)]
    [InlineData(0.25)]
    [InlineData(0.19)]
    [InlineData(0.14)]
    public void AWideProjectorHasItsIntegralAndNoPushOnAnyGrid(double spacing)
    {
        var grid = new Grid(spacing * Mat3.Identity, Mat3.Identity, Int3.One);
        var set = ProjectorSet.For(Models.Soft, grid);
        double[] integrals = [.. Models.Soft.Projectors.SelectMany(p => Enumerable.Repeat(p.AngularMomentum == 0 ? Math.Sqrt(4 * Math.PI) * p.Transform(0) : 0, 2 * p.AngularMomentum + 1))];
        foreach (var place in new Vec3[] { new(0.13, 0.41, 0.27), new(0.5, 0.08, 0.9) })
        {
            var cloud = new ProjectorCloud(set, grid.Steps, place);
            double[] constant = [.. cloud.Points.Select(_ => Math.Sqrt(grid.PointVolume))];
            for (int p = 0; p < set.Count; p++)
            {
                var term = cloud.Term(p, constant);
                Assert.Equal(integrals[p], term.Energy / (2 * cloud.Energies[p]), 1e-3);
                Near.Equal(default, term.Force / (4 * cloud.Energies[p]), 2e-3);
            }
        }
    }
}
