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
        Crystal host = Enum.Parse<StandardLattice>(lattice).Build(Models.Mg, 8);
        var vacancy = new PointDefect(new Site(Cell: default, Basis: 1), null);
        var solute = new PointDefect(new Site(new Int3(5, -3, 1), Basis: 0), Models.Al);
        var specimen = Specimen.Around(host, [vacancy, solute], (long)atoms, margin: 12);
        Vec3 InSkeleton(Site site) =>
            (site.In(host) * host.Cell - specimen.Origin) * specimen.Skeleton.Cell.Inverse;
        Vec3[] cores = [InSkeleton(vacancy.Site), InSkeleton(solute.Site)];
        var mesh = new TetrahedralMesh(specimen, cores, fineRadius: 20);

        // The specimen has about the atoms asked for, and the vacancy takes one away.
        long cells = (specimen.High - specimen.Low).Product;
        Assert.InRange(specimen.Atoms, atoms, Math.Max(1500, 1.15 * atoms));
        Assert.Equal(cells * specimen.Skeleton.Atoms.Length - 1, specimen.Atoms);

        // The elements' volumes add up to the specimen's, and those at the defects are the smallest possible.
        double SixthsOfACell(Tetrahedron element) => Math.Abs(mesh.Edges(element).Determinant);
        Assert.Equal(6 * cells, mesh.Elements.Sum(element => (long)SixthsOfACell(element)));
        Assert.All(cores, core => Assert.Equal(1, SixthsOfACell(mesh.Elements[mesh.ElementAt(core)])));

        // The mesh conforms: two elements meet at each face, unless the face lies on the surface.
        var elementsAtFace = mesh.Elements.SelectMany(Faces).CountBy(face => face);
        Assert.DoesNotContain(elementsAtFace, count => !Conforms(mesh, count.Key, count.Value));
    }

    private static bool Conforms(TetrahedralMesh mesh, Face face, int elements)
    {
        if (elements != 1)
        {
            return elements == 2;
        }

        int[] nodes = [face.A, face.B, face.C];
        return nodes.All(node => mesh.IsOnSurface(mesh.Nodes[node]));
    }

    private static Face[] Faces(Tetrahedron element)
    {
        int[] nodes = [element.A, element.B, element.C, element.D];
        Array.Sort(nodes);
        return
        [
            new Face(nodes[1], nodes[2], nodes[3]),
            new Face(nodes[0], nodes[2], nodes[3]),
            new Face(nodes[0], nodes[1], nodes[3]),
            new Face(nodes[0], nodes[1], nodes[2]),
        ];
    }

    /// <summary>Three nodes in ascending order, so that both elements at a face name it alike.</summary>
    private readonly record struct Face(int A, int B, int C);
}
