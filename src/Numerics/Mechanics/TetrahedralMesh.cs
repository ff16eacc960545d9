namespace Dft.Numerics.Mechanics;

/// <summary>Four nodes, by their index.</summary>
internal readonly record struct Tetrahedron(int A, int B, int C, int D)
{
    public int this[int corner] => corner switch { 0 => A, 1 => B, 2 => C, _ => D };
}

/// <summary>
/// A graded, conforming mesh whose nodes are lattice points: the representative atoms. An octree halves cubes until each is small
/// beside its distance from the defects, down to single cells. A cube whose faces hold no other node is cut into Kuhn's six
/// tetrahedra. Any other is coned from its centre to its faces, and a face is cut by a rule that looks at that face alone,
/// so the two cubes that share it agree.
/// </summary>
internal sealed class TetrahedralMesh
{
    /// <summary>A cube's longest edge is at most this share of its distance from the nearest defect. At 0.4, far displacements erred by 7%.</summary>
    private const double Grading = 0.28;

    private static readonly Int3[] Axes = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];

    private readonly HashSet<Int3> corners = [];
    private readonly Dictionary<Int3, int> nodeAt = [];
    private readonly List<Int3> nodes = [];
    private readonly List<Tetrahedron> elements = [];
    private readonly Dictionary<(Int3 Corner, int Edge), Range> cubes = [];
    private readonly Specimen specimen;

    /// <param name="specimen">The block to fill.</param>
    /// <param name="cores">The defects, in units of the skeleton's vectors from node zero.</param>
    /// <param name="fineRadius">Every lattice point this near a defect is a node, whatever the grading.</param>
    public TetrahedralMesh(Specimen specimen, IReadOnlyList<Vec3> cores, double fineRadius)
    {
        this.specimen = specimen;
        var (cell, top) = (specimen.Skeleton.Cell, specimen.CubeEdge);
        double longest = cell.RowLengths.MaxAbs, halfDiagonal = (2 * Int3.One).Points().Max(corner => ((corner - 0.5 * (Vec3)Int3.One) * cell).Length);
        IEnumerable<(Int3 Corner, int Edge)> Leaves(Int3 corner, int edge)
        {
            double distance = cores.Min(core => ((corner + edge / 2.0 * (Vec3)Int3.One - core) * cell).Length);
            return edge > 1 && (edge * longest > Grading * distance || distance - edge * halfDiagonal < fineRadius)
                ? (2 * Int3.One).Points().SelectMany(half => Leaves(corner + edge / 2 * half, edge / 2)) : [(corner, edge)];
        }

        var leaves = ((Vec3)(specimen.High - specimen.Low) / top).Round().Points().SelectMany(cube => Leaves(specimen.Low + top * cube, top)).ToList();
        corners.UnionWith(leaves.SelectMany(leaf => (2 * Int3.One).Points().Select(corner => leaf.Corner + leaf.Edge * corner)));
        foreach (var leaf in leaves)
        {
            int first = elements.Count;
            Fill(leaf.Corner, leaf.Edge);
            cubes[leaf] = first..elements.Count;
        }
    }

    public IReadOnlyList<Int3> Nodes => nodes;

    public IReadOnlyList<Tetrahedron> Elements => elements;

    public bool IsOnSurface(Int3 node) => Enumerable.Range(0, 3).Any(axis => node[axis] == specimen.Low[axis] || node[axis] == specimen.High[axis]);

    /// <summary>The index of the node at a lattice point, or −1.</summary>
    public int NodeAt(Int3 point) => nodeAt.GetValueOrDefault(point, -1);

    /// <summary>The three edges from an element's first node, as rows.</summary>
    public Mat3 Edges(Tetrahedron element) => new(nodes[element.B] - nodes[element.A], nodes[element.C] - nodes[element.A], nodes[element.D] - nodes[element.A]);

    /// <summary>The element that holds a point, or −1 outside the specimen.</summary>
    public int ElementAt(Vec3 point)
    {
        for (int edge = 1; edge <= specimen.CubeEdge; edge *= 2)
        {
            if (!cubes.TryGetValue((edge * (point / edge).Floor(), edge), out var range)) continue;
            return Enumerable.Range(range.Start.Value, range.End.Value - range.Start.Value).MaxBy(e =>
            {
                var weights = (point - nodes[elements[e].A]) * Edges(elements[e]).Inverse;
                return Math.Min(Math.Min(weights.X, weights.Y), Math.Min(weights.Z, 1 - weights.X - weights.Y - weights.Z));
            });
        }

        return -1;
    }

    private void Fill(Int3 corner, int edge)
    {
        var triangles = edge == 1 ? [] : (from normal in Enumerable.Range(0, 3)
                                          from side in Enumerable.Range(0, 2)
                                          from triangle in Face(corner + side * edge * Axes[normal], Axes[(normal + 1) % 3], Axes[(normal + 2) % 3], edge)
                                          select triangle).ToList();
        if (triangles.Count > 12)
        {
            foreach (var (a, b, c) in triangles) Add(corner + edge / 2 * Int3.One, a, b, c);
            return;
        }

        foreach (var first in Axes)
            foreach (var second in Axes.Where(axis => axis != first))
                Add(corner, corner + edge * first, corner + edge * (first + second), corner + edge * Int3.One);
    }

    private IEnumerable<(Int3, Int3, Int3)> Face(Int3 corner, Int3 u, Int3 v, int edge)
    {
        var (half, centre) = (edge / 2, corner + edge / 2 * (u + v));
        if (edge > 1 && corners.Contains(centre)) return new[] { corner, corner + half * u, corner + half * v, centre }.SelectMany(quarter => Face(quarter, u, v, half));
        Int3[] rim = [.. Side(corner, u, edge), .. Side(corner + edge * u, v, edge), .. Side(corner + edge * (u + v), -u, edge), .. Side(corner + edge * v, -v, edge)];
        return rim.Length == 4 ? [(rim[0], rim[1], rim[2]), (rim[0], rim[2], rim[3])] : rim.Select((point, i) => (centre, point, rim[(i + 1) % rim.Length]));
    }

    /// <summary>The nodes along a side, without its far end.</summary>
    private IEnumerable<Int3> Side(Int3 start, Int3 direction, int length) => length > 1 && corners.Contains(start + length / 2 * direction)
        ? Side(start, direction, length / 2).Concat(Side(start + length / 2 * direction, direction, length / 2)) : [start];

    private void Add(Int3 a, Int3 b, Int3 c, Int3 d)
    {
        int Node(Int3 point)
        {
            if (nodeAt.TryAdd(point, nodes.Count)) nodes.Add(point);
            return nodeAt[point];
        }

        elements.Add(new(Node(a), Node(b), Node(c), Node(d)));
    }
}
