using System.Runtime.InteropServices;
using System.Xml.Linq;
using Dft.Numerics.Algebra;
using Dft.Numerics.Mechanics;

namespace Dft.Seed.Exporting;

/// <summary>The quasi-continuum mesh as an unstructured grid of VTK, in ångström.</summary>
internal static class VtuFile
{
    // VTK's codes for the types of cell.
    private const byte Triangle = 5;
    private const byte Tetrahedron = 10;

    public static string Of(MeshSnapshot mesh)
    {
        float[] strains = [.. mesh.Strains.SelectMany(InVtkOrder).Select(component => (float)component)];
        var piece = new XElement(
            "Piece",
            new XAttribute("NumberOfPoints", mesh.Nodes.Length),
            new XAttribute("NumberOfCells", mesh.Elements.Length),
            new XElement("Points", Vectors("points", mesh.Nodes)),
            Cells(mesh),
            new XElement(
                "PointData",
                new XAttribute("Vectors", "displacement"),
                Vectors("displacement", mesh.Displacements)
            ),
            new XElement("CellData", DataArray("strain", "Float32", components: 6, strains))
        );
        var file = new XElement(
            "VTKFile",
            new XAttribute("type", "UnstructuredGrid"),
            new XAttribute("version", "0.1"),
            new XAttribute("byte_order", BitConverter.IsLittleEndian ? "LittleEndian" : "BigEndian"),
            new XElement("UnstructuredGrid", piece)
        );
        return $"<?xml version=\"1.0\"?>\n{file}\n";
    }

    private static XElement Cells(MeshSnapshot mesh)
    {
        int corners = mesh.Elements[0].Length;
        byte type = corners == 4 ? Tetrahedron : Triangle;
        int[] connectivity = [.. mesh.Elements.SelectMany(element => RightHanded(element, mesh.Nodes))];
        int[] ends = [.. Enumerable.Range(1, mesh.Elements.Length).Select(count => corners * count)];
        byte[] types = [.. Enumerable.Repeat(type, mesh.Elements.Length)];
        return new XElement(
            "Cells",
            DataArray("connectivity", "Int32", components: 1, connectivity),
            DataArray("offsets", "Int32", components: 1, ends),
            DataArray("types", "UInt8", components: 1, types)
        );
    }

    /// <summary>
    /// Orders a tetrahedron's corners so that its volume is positive. A triangle is left alone.
    /// </summary>
    private static int[] RightHanded(int[] element, Vec3[] nodes)
    {
        if (element is not [int a, int b, int c, int d])
            return element;

        var edges = new Mat3(nodes[b] - nodes[a], nodes[c] - nodes[a], nodes[d] - nodes[a]);
        return edges.Determinant < 0 ? [b, a, c, d] : element;
    }

    /// <summary>VTK's order for a symmetric tensor is xx, yy, zz, xy, yz, xz.</summary>
    private static double[] InVtkOrder(Mat3 tensor) =>
        [tensor.A.X, tensor.B.Y, tensor.C.Z, tensor.A.Y, tensor.B.Z, tensor.A.Z];

    private static XElement Vectors(string name, Vec3[] vectors)
    {
        double[] inAngstrom = Vec3.Flatten(vectors.Select(vector => Units.AngstromPerBohr * vector));
        return DataArray(name, "Float64", components: 3, inAngstrom);
    }

    /// <summary>An array holds the number of its bytes and then the bytes, together in base 64.</summary>
    private static XElement DataArray<T>(string name, string type, int components, T[] values)
        where T : struct
    {
        var bytes = MemoryMarshal.AsBytes(values.AsSpan());
        return new XElement(
            "DataArray",
            new XAttribute("Name", name),
            new XAttribute("type", type),
            components == 1 ? null : new XAttribute("NumberOfComponents", components),
            new XAttribute("format", "binary"),
            Convert.ToBase64String([.. BitConverter.GetBytes(bytes.Length), .. bytes])
        );
    }
}
