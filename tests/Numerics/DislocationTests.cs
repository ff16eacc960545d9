using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Extended;
using Dft.Numerics.Grids;
using Dft.Numerics.Studies;

namespace Dft.Tests.Numerics;

/// <summary>The geometry and the elasticity of extended defects.</summary>
public class DislocationTests
{
    private const double Shear = 1.3, Poisson = 0.3;

    private static readonly Vec3 X = Mat3.Identity.A, Y = Mat3.Identity.B, Z = Mat3.Identity.C;
    private static readonly Crystal Fcc = StandardLattice.Fcc.Build(Models.Al, 8), Bcc = StandardLattice.Bcc.Build(Models.Mg, 7);

    [Fact]
    public void InAnIsotropicBodyTheFieldIsVolterras()
    {
        static Mat3 Stress(Mat3 gradient) => 2 * Shear * (gradient.Symmetric + Poisson / (1 - 2 * Poisson) * gradient.Trace * Mat3.Identity);
        var field = new VolterraField(Stress, X, Y, default, new(2, 0, 3));
        Assert.Equal(Shear / (4 * Math.PI) * (4 / (1 - Poisson) + 9), field.Prelogarithm, 1e-12);

        static Vec3 Textbook(Vec3 at) => (at.X, at.Y, at.LengthSquared, Math.Atan2(at.Y, at.X)) is var (x, y, square, angle) ? new Vec3(
            2 * (angle + x * y / (2 * (1 - Poisson) * square)), -2 * ((1 - 2 * Poisson) * Math.Log(square) + (x * x - y * y) / square) / (4 * (1 - Poisson)), 3 * angle) / (2 * Math.PI) : default;
        foreach (var at in (Vec3[])[new(3, 4, 0), new(-20, 1, 0), new(-7, -9, 0)])
        {
            Near.Equal(Textbook(at) - Textbook(X), field.Displacement(at, at) - field.Displacement(X, X), 1e-12);
            Near.Equal((Textbook(at + 1e-5 * Y) - Textbook(at - 1e-5 * Y)) / 2e-5, field.Gradient(at).B, 1e-8);
        }
    }

    [Fact]
    public void TheMeshGivesAHexagonalScrewsLogarithmAndDipoleDecay()
    {
        var (material, line) = (AnalyticMaterial.Of(default), new DislocationLine(Models.HcpMg, new(X, X, Z, null, 0)));
        var dislocation = new ElasticDislocation(Models.HcpMg, line, material);
        var block = new DefectCell(line.Cell, new Grid(line.Cell.Cell, Mat3.Identity, 4 * Int3.One), new(6, 6, 1), periodic: false, [], line.ExtendedCore, dislocation.Displacement);
        var resolved = block.AtomsWithin(14);
        double Energy(double radius)
        {
            var mesh = new LineContinuum(dislocation, block, resolved, radius);
            return mesh.Energy(mesh.Balance(new Vec3[resolved.Length]), default, at => line.ExtendedCore.Distance(at) > 14 ? 1 : 0);
        }

        double expected = 6.175 * 6.175 * Math.Sqrt(material.Constant(3, 3) * material.Constant(5, 5)) / (4 * Math.PI);
        Assert.Equal(1, dislocation.Prelogarithm / expected, 1e-6);
        Assert.Equal(1, (Energy(9000) - Energy(300)) / Math.Log(30) / expected, 0.005);

        // Antiplane shear is Laplace's equation, once z is stretched by √(c66/c44). So w = y/(y² + z′²) on the core goes on outside it.
        var wide = new LineContinuum(dislocation, block, resolved, 1e5);
        Vec3 Dipole(Vec3 at) => (at - line.Centre) is var arm ? arm.Y / (arm.Y * arm.Y + arm.Z * arm.Z * material.Constant(5, 5) / material.Constant(3, 3)) * X : default;
        var map = wide.Map(wide.Balance([.. resolved.Select(atom => Dipole(block.Sites[atom].In(line.Cell) * line.Cell.Cell))]));
        var far = map.Nodes.Zip(map.Displacements).Where(node => line.ExtendedCore.Distance(node.First) is > 40 and < 100).ToArray();
        Assert.Equal(1, far.Sum(node => node.Second.Dot(Dipole(node.First))) / far.Sum(node => Dipole(node.First).LengthSquared), 0.15);
    }

    /// <summary>Away from the core, every atom must have the crystal's own twelve neighbours, on the cut too.</summary>
    [Theory]
    [InlineData(0, 0)]
    [InlineData(2, 0)]
    [InlineData(2, 20)]
    public void TheLatticeClosesAcrossTheCut(int across, double splitting)
    {
        var line = new DislocationLine(Models.HcpMg, new(X, new(1, across, 0), Z, null, splitting));
        var dislocation = new ElasticDislocation(Models.HcpMg, line, AnalyticMaterial.Of(default));
        Vec3[] atoms = [.. line.Rows(line.Centre, 70).Select(site => site.In(line.Cell) * line.Cell.Cell + dislocation.Displacement(site))];
        int Neighbours(Vec3 atom) => atoms.Sum(other => Enumerable.Range(-3, 7).Count(image => ((other - atom + image * line.Period).Length / 6.17) is > 0.94 and < 1.06));
        Assert.All(atoms.Where(atom => line.ExtendedCore.Distance(atom) is > 35 and < 45), atom => Assert.Equal(12, Neighbours(atom)));
    }

    [Fact]
    public void OrientedCellsHoldTheSameCrystal()
    {
        foreach (var (crystal, line, atoms) in new[] { (Fcc, new Vec3(1, 1, 0), 2), (Fcc, new(1, 1, 2), 6), (Bcc, new(1, 1, 1), 3), (Models.HcpMg, X, 4), (Fcc, new(1, 2, 3), 14) })
        {
            var cells = new OrientedCell(crystal);
            foreach (var cell in new[] { cells.Along(cells.Period(line * crystal.Cell)!.Value), cells.Across(line * crystal.Cell)! })
            {
                Assert.Equal(crystal.MeanDensity, cell.MeanDensity, 1e-12);
                Assert.Equal(crystal.NearestNeighbourDistance, cell.NearestNeighbourDistance, 1e-9);
                Assert.All(cell.Atoms, atom => Assert.NotNull(Site.At(crystal, atom.Fractional * cell.Cell * crystal.Cell.Inverse, 1e-9)));
            }

            Assert.InRange(cells.Along(cells.Period(line * crystal.Cell)!.Value).Atoms.Length, 1, atoms);
        }
    }

    [Fact]
    public void ThePartialOfAClosePackedPlaneIsShockleysAndKeepsThePacking()
    {
        foreach (var (crystal, normal, burgers) in new[] { (Fcc, new Vec3(1, 1, 1), new Vec3(4, -4, 0)), (Models.HcpMg, Z, 6.175 * X) })
        {
            var plane = new SlipPlane(crystal, normal, null);
            var partial = plane.Partial(burgers);
            Assert.Equal(burgers.Length / Math.Sqrt(3), partial.Length, 1e-6);
            Assert.Equal(crystal.NearestNeighbourDistance, plane.Slab(2, partial).NearestNeighbourDistance, 1e-5);
        }
    }

    /// <summary>Around the easy core, the three nearest rows keep their distance; around the hard one they would come to 0.94 of it.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void ABccScrewStartsInTheEasyCore(int sense)
    {
        var line = new DislocationLine(Bcc, new(sense * new Vec3(0.5, 0.5, 0.5), new(1, 1, 1), new(1, -1, 0), null, 0));
        double[] heights = [.. line.Rows(line.Centre, 0.48 * 7).Select(site => site.In(line.Cell) * line.Cell.Cell)
            .Select(at => at.Dot(line.Period) / line.Period.LengthSquared + sense * Math.Atan2(line.Project(at).Y, line.Project(at).X) / (2 * Math.PI))];
        Assert.Equal(3, heights.Length);
        Assert.All(heights[1..], height => Assert.Equal(1.0 / 3, Math.Abs(Math.IEEERemainder(height - heights[0], 1)), 1e-6));
    }

    [Fact]
    public void TheSpineFollowsACoreThatHasSplit()
    {
        var (compact, split) = (new DislocationLine(Models.HcpMg, new(X, X, Z, null, 0)), new DislocationLine(Models.HcpMg, new(X, X, Z, null, 30)));
        Site[] sites = [.. compact.Rows(compact.Centre, 30)];
        ExtendedCore? Followed(DislocationLine line) => CoreBond.Following(
            compact.ExtendedCore, CoreBond.Among(compact, sites, Array.ConvertAll(sites, new ElasticDislocation(Models.HcpMg, line, AnalyticMaterial.Of(default)).Displacement)), compact.Burgers, 8);
        Assert.Null(Followed(compact));
        Assert.All(split.Sources, source => Assert.InRange(Followed(split)!.Distance(source.Position), 0, 3));
    }

    [Fact]
    public void NeighbourShellsAreThoseOfTheTextbooks()
    {
        Assert.Equal([12, 6, 24, 12, 24, 8, 48], NeighbourShell.Around(Fcc, default, 7).Select(shell => shell.Count));
        Assert.Equal([6, 6, 6, 2], NeighbourShell.Around(Models.HcpMg, default, 4).Select(shell => shell.Count));
        Assert.Equal((6, 4.0), NeighbourShell.Around(Fcc, new(0.5, 0, 0), 1).Select(shell => (shell.Count, Math.Round(shell.Distance, 9))).Single());
    }
}
