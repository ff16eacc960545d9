using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Mechanics;

namespace Dft.Tests.Numerics;

public class MeshTests
{
    [Theory]
    [InlineData("Hcp", 300)]
    [InlineData("Hcp", 1e6)]
    [InlineData("Fcc", 3e4)]
    [InlineData("Diamond", 1e10)]
    public void TheMeshFillsTheSpecimenWithoutGapsOrHangingNodes(string lattice, double atoms)
    {
        var host = Enum.Parse<StandardLattice>(lattice).Build(Models.Mg, 8);
        ImmutableArray<PointDefect> defects = [new(new(default, 1), null), new(new(new(5, -3, 1), 0), Models.Al)];
        var specimen = Specimen.Around(host, defects, (long)atoms, 12);
        Vec3[] cores = [.. defects.Select(defect => (defect.Site.In(host) * host.Cell - specimen.Origin) * specimen.Skeleton.Cell.Inverse)];
        var mesh = new TetrahedralMesh(specimen, cores, 20);

        long cells = (specimen.High - specimen.Low).Product;
        Assert.InRange(specimen.Atoms, atoms, Math.Max(1500, 1.15 * atoms));
        Assert.Equal(cells * specimen.Skeleton.Atoms.Length - 1, specimen.Atoms);
        Assert.Equal(6 * cells, mesh.Elements.Sum(element => (long)Math.Abs(mesh.Edges(element).Determinant)));
        Assert.All(cores, core => Assert.Equal(1, Math.Abs(mesh.Edges(mesh.Elements[mesh.ElementAt(core)]).Determinant)));

        // Conforming: two elements meet at each face, unless the face lies on the surface.
        var faces = mesh.Elements.SelectMany(element => Enumerable.Range(0, 4).Select(left =>
        {
            int[] nodes = [.. Enumerable.Range(0, 4).Where(corner => corner != left).Select(corner => element[corner]).Order()];
            return (nodes[0], nodes[1], nodes[2]);
        })).CountBy(face => face);
        Assert.DoesNotContain(faces, face => face.Value != 2 && !(face.Value == 1 && new[] { face.Key.Item1, face.Key.Item2, face.Key.Item3 }.All(node => mesh.IsOnSurface(mesh.Nodes[node]))));
    }
}
