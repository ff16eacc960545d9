using System.Runtime.InteropServices;
using System.Xml.Linq;
using Dft.Numerics.Algebra;
using Dft.Numerics.Mechanics;

namespace Dft.Seed.Exporting;

/// <summary>The mesh as VTK's unstructured grid, in ångström. Strains are in VTK's order for symmetric tensors: xx, yy, zz, xy, yz, xz.</summary>
internal static class VtuFile
{
    private const byte Triangle = 5, Tetrahedron = 10;

    public static string Of(MeshMap mesh)
    {
        int corners = mesh.Elements[0].Length;
        static double[] InAngstrom(Vec3[] vectors) => Vec3.Flatten(vectors.Select(vector => Units.AngstromPerBohr * vector));
        bool IsInverted(int[] e) => corners == 4 && new Mat3(mesh.Nodes[e[1]] - mesh.Nodes[e[0]], mesh.Nodes[e[2]] - mesh.Nodes[e[0]], mesh.Nodes[e[3]] - mesh.Nodes[e[0]]).Determinant < 0;
        var piece = new XElement(
            "Piece", new XAttribute("NumberOfPoints", mesh.Nodes.Length), new XAttribute("NumberOfCells", mesh.Elements.Length),
            new XElement("Points", Data("points", "Float64", 3, InAngstrom(mesh.Nodes))),
            new XElement(
                "Cells", Data<int>("connectivity", "Int32", 1, [.. mesh.Elements.SelectMany(e => IsInverted(e) ? [e[1], e[0], e[2], e[3]] : e)]),
                Data<int>("offsets", "Int32", 1, [.. mesh.Elements.Select((_, e) => corners * (e + 1))]), Data("types", "UInt8", 1, Array.ConvertAll(mesh.Elements, _ => corners == 4 ? Tetrahedron : Triangle))),
            new XElement("PointData", new XAttribute("Vectors", "displacement"), Data("displacement", "Float64", 3, InAngstrom(mesh.Displacements))),
            new XElement("CellData", Data<float>("strain", "Float32", 6, [.. mesh.Strains.SelectMany(e => new[] { e.A.X, e.B.Y, e.C.Z, e.A.Y, e.B.Z, e.A.Z }).Select(value => (float)value)])));
        return "<?xml version=\"1.0\"?>\n" + new XElement(
            "VTKFile", new XAttribute("type", "UnstructuredGrid"), new XAttribute("version", "0.1"), new XAttribute("byte_order", BitConverter.IsLittleEndian ? "LittleEndian" : "BigEndian"),
            new XElement("UnstructuredGrid", piece)) + "\n";
    }

    /// <summary>The number of bytes and then the bytes, together in base 64.</summary>
    private static XElement Data<T>(string name, string type, int components, T[] values)
        where T : struct
    {
        var bytes = MemoryMarshal.AsBytes(values.AsSpan());
        return new(
            "DataArray", new XAttribute("Name", name), new XAttribute("type", type), components == 1 ? null : new XAttribute("NumberOfComponents", components), new XAttribute("format", "binary"),
            Convert.ToBase64String([.. BitConverter.GetBytes(bytes.Length), .. bytes]));
    }
}
