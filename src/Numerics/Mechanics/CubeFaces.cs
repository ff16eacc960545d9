namespace Dft.Numerics.Mechanics;

/// <summary>
/// Cuts the faces of an octree's cubes into triangles that use every corner of a smaller neighbour. The cut
/// depends only on the corners that lie on the face itself, so the cubes on its two sides agree, and the
/// mesh has no hanging node.
/// </summary>
internal sealed class CubeFaces
{
    /// <summary>The triangles of a cube whose faces hold only its own corners: two on each face.</summary>
    public const int FewestTriangles = 12;

    private readonly HashSet<Int3> corners = [];

    public CubeFaces(IEnumerable<Cube> cubes)
    {
        foreach (Cube cube in cubes)
        {
            foreach (Int3 corner in Cube.UnitCorners)
            {
                corners.Add(cube.Corner + cube.Edge * corner);
            }
        }
    }

    /// <summary>The triangles that cover all six faces of a cube.</summary>
    public List<Triangle> Triangulate(Cube cube)
    {
        List<Triangle> triangles = [];
        for (int normal = 0; normal < 3; normal++)
        {
            Int3 u = Cube.Axes[(normal + 1) % 3];
            Int3 v = Cube.Axes[(normal + 2) % 3];
            Int3 oppositeCorner = cube.Corner + cube.Edge * Cube.Axes[normal];
            AddSquare(triangles, cube.Corner, u, v, cube.Edge);
            AddSquare(triangles, oppositeCorner, u, v, cube.Edge);
        }

        return triangles;
    }

    /// <summary>Covers the square that runs from a corner along the directions u and v.</summary>
    private void AddSquare(List<Triangle> triangles, Int3 corner, Int3 u, Int3 v, int edge)
    {
        int half = edge / 2;
        Int3 centre = corner + half * (u + v);
        if (edge > 1 && corners.Contains(centre))
        {
            // Smaller cubes meet this square, so each quarter of it is a face of its own.
            AddSquare(triangles, corner, u, v, half);
            AddSquare(triangles, corner + half * u, u, v, half);
            AddSquare(triangles, corner + half * v, u, v, half);
            AddSquare(triangles, centre, u, v, half);
            return;
        }

        List<Int3> rim = [];
        AddSide(rim, corner, u, edge);
        AddSide(rim, corner + edge * u, v, edge);
        AddSide(rim, corner + edge * (u + v), -u, edge);
        AddSide(rim, corner + edge * v, -v, edge);
        if (rim.Count == 4)
        {
            triangles.Add(new Triangle(rim[0], rim[1], rim[2]));
            triangles.Add(new Triangle(rim[0], rim[2], rim[3]));
            return;
        }

        // Smaller cubes touch its sides only, so it becomes a fan around its centre.
        for (int i = 0; i < rim.Count; i++)
        {
            triangles.Add(new Triangle(centre, rim[i], rim[(i + 1) % rim.Count]));
        }
    }

    /// <summary>Adds the corners that lie along one side, in order and without its far end.</summary>
    private void AddSide(List<Int3> rim, Int3 start, Int3 direction, int length)
    {
        int half = length / 2;
        Int3 middle = start + half * direction;
        if (length > 1 && corners.Contains(middle))
        {
            AddSide(rim, start, direction, half);
            AddSide(rim, middle, direction, half);
        }
        else
        {
            rim.Add(start);
        }
    }

    /// <summary>Three lattice points.</summary>
    internal readonly record struct Triangle(Int3 A, Int3 B, Int3 C);
}
