namespace Dft.Numerics.Mechanics;

/// <summary>
/// A graded, conforming mesh of a specimen. Its nodes are lattice points: the representative atoms of the
/// paper, §6.2. An <see cref="Octree"/> divides the specimen into cubes, and each is cut into tetrahedra.
/// </summary>
internal sealed class TetrahedralMesh
{
    private readonly Specimen specimen;
    private readonly List<Int3> nodes = [];
    private readonly List<Tetrahedron> elements = [];
    private readonly Dictionary<Int3, int> nodeAtPoint = [];
    private readonly Dictionary<Cube, (int First, int Count)> elementsInCube = [];

    /// <param name="specimen">The block to fill.</param>
    /// <param name="cores">The defects, in units of the skeleton's vectors from node zero.</param>
    /// <param name="fineRadius">Every lattice point this near a defect is a node.</param>
    public TetrahedralMesh(Specimen specimen, IReadOnlyList<Vec3> cores, double fineRadius)
    {
        this.specimen = specimen;
        var cubes = new Octree(specimen, cores, fineRadius).Leaves;
        var faces = new CubeFaces(cubes);
        foreach (Cube cube in cubes)
        {
            int first = elements.Count;
            Fill(cube, faces);
            elementsInCube[cube] = (first, elements.Count - first);
        }
    }

    /// <summary>In units of the skeleton's vectors from node zero.</summary>
    public IReadOnlyList<Int3> Nodes => nodes;

    public IReadOnlyList<Tetrahedron> Elements => elements;

    public bool IsOnSurface(Int3 node)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            if (node[axis] == specimen.Low[axis] || node[axis] == specimen.High[axis])
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The index of the node at a lattice point, or −1 if there is none.</summary>
    public int NodeAt(Int3 point) => nodeAtPoint.GetValueOrDefault(point, -1);

    /// <summary>The three edges from an element's first node, as rows.</summary>
    public Mat3 Edges(Tetrahedron element)
    {
        Int3 first = nodes[element.A];
        return new Mat3(nodes[element.B] - first, nodes[element.C] - first, nodes[element.D] - first);
    }

    /// <summary>The index of the element that holds a point, or −1 outside the specimen.</summary>
    public int ElementAt(Vec3 point)
    {
        for (int edge = 1; edge <= specimen.CubeEdge; edge *= 2)
        {
            var cube = new Cube(edge * (point / edge).Floor(), edge);
            if (elementsInCube.TryGetValue(cube, out var range))
            {
                var candidates = Enumerable.Range(range.First, range.Count);
                return candidates.MaxBy(element => LeastWeight(elements[element], point));
            }
        }

        return -1;
    }

    /// <summary>
    /// The least of a point's four barycentric weights. It is negative outside the element.
    /// </summary>
    private double LeastWeight(Tetrahedron element, Vec3 point)
    {
        Vec3 weights = (point - nodes[element.A]) * Edges(element).Inverse;
        double firstWeight = 1 - weights.X - weights.Y - weights.Z;
        return Math.Min(Math.Min(weights.X, weights.Y), Math.Min(weights.Z, firstWeight));
    }

    /// <summary>
    /// Cuts a cube into tetrahedra. If smaller neighbours have corners on its faces, each triangle of those
    /// faces is joined to its centre.
    /// </summary>
    private void Fill(Cube cube, CubeFaces faces)
    {
        var triangles = cube.Edge == 1 ? [] : faces.Triangulate(cube);
        if (triangles.Count <= CubeFaces.FewestTriangles)
        {
            AddKuhnTetrahedra(cube);
            return;
        }

        Int3 centre = cube.Corner + cube.Edge / 2 * Int3.One;
        foreach (var triangle in triangles)
        {
            AddElement(centre, triangle.A, triangle.B, triangle.C);
        }
    }

    /// <summary>
    /// Kuhn's six tetrahedra: one for each path along three edges from a cube's lowest corner to its highest.
    /// </summary>
    private void AddKuhnTetrahedra(Cube cube)
    {
        Int3 highest = cube.Corner + cube.Edge * Int3.One;
        foreach (Int3 firstAxis in Cube.Axes)
        {
            foreach (Int3 secondAxis in Cube.Axes)
            {
                if (secondAxis == firstAxis)
                {
                    continue;
                }

                Int3 afterOneEdge = cube.Corner + cube.Edge * firstAxis;
                Int3 afterTwoEdges = afterOneEdge + cube.Edge * secondAxis;
                AddElement(cube.Corner, afterOneEdge, afterTwoEdges, highest);
            }
        }
    }

    private void AddElement(Int3 a, Int3 b, Int3 c, Int3 d)
    {
        elements.Add(new Tetrahedron(GetOrAddNode(a), GetOrAddNode(b), GetOrAddNode(c), GetOrAddNode(d)));
    }

    private int GetOrAddNode(Int3 point)
    {
        if (nodeAtPoint.TryAdd(point, nodes.Count))
        {
            nodes.Add(point);
        }

        return nodeAtPoint[point];
    }
}
