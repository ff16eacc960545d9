using Dft.Numerics.Corrector;
using NetTopologySuite.Geometries;
using NetTopologySuite.Triangulate;

namespace Dft.Numerics.Extended;

/// <summary>
/// A graded mesh of triangles on the cross-section of a cylinder around a dislocation (docs/method.md,
/// "Dislocations and faults"). Its inner nodes are rows of atoms, where the elastic field has put them, so
/// the slip is in the mesh's topology. Its outer nodes lie on rings whose radii grow geometrically, and the
/// last ring is the cylinder's surface.
/// </summary>
internal sealed class CrossSectionMesh
{
    /// <summary>The number of nodes on each ring. The elements are about as deep as they are wide.</summary>
    private const int RingNodes = 48;

    /// <summary>Rows of atoms are nodes out to this many of their spacings beyond the core.</summary>
    private const int RowsBeyondCore = 3;

    /// <summary>An element with no more area than this, in bohr², is flat.</summary>
    private const double FlatArea = 1e-3;

    /// <summary>A point is in a triangle if none of its barycentric weights is further under zero.</summary>
    private const double WeightTolerance = 1e-9;

    private readonly DislocationLine line;
    private readonly List<Vec3> nodes = [];

    /// <summary>The site of each inner node. Those nodes come first.</summary>
    private readonly List<Site> rows = [];

    /// <param name="dislocation">The line and its elastic field.</param>
    /// <param name="coreRadius">The distance from the line's centre to the furthest resolved atom.</param>
    /// <param name="radius">The cylinder's radius.</param>
    public CrossSectionMesh(ElasticDislocation dislocation, double coreRadius, double radius)
    {
        line = dislocation.Line;
        double spacing = RowSpacing(dislocation);
        double rowsRadius = Math.Min(coreRadius + RowsBeyondCore * spacing, radius - spacing);
        AddRows(dislocation, rowsRadius, spacing);
        AddRings(rowsRadius + spacing / 2, radius);

        Elements = [.. Triangulate().Select(corners => Triangle.Of(corners, nodes, line.Period.Unit))];
        if (!Elements.All(element => element.Area > FlatArea))
        {
            throw new CalculationException(
                "the mesh around the dislocation has a flat element; change numerics.resolved_radius a little"
            );
        }
    }

    /// <summary>Each node's <see cref="Offset"/>.</summary>
    public IReadOnlyList<Vec3> Nodes => nodes;

    public ImmutableArray<Triangle> Elements { get; }

    /// <summary>The vector from a line's centre, at right angles to it, to a displaced atom's row.</summary>
    public static Vec3 Offset(DislocationLine line, Site site, Vec3 displacement)
    {
        return line.ExtendedCore.Across(line.PerfectPosition(site) + displacement - line.Centre);
    }

    public bool IsOnSurface(int node) => node >= nodes.Count - RingNodes;

    /// <summary>The index of the node at a site, or −1 if there is none.</summary>
    public int NodeAt(Site site) => rows.IndexOf(site);

    /// <summary>The index of the first element that holds an offset, or −1 outside the mesh.</summary>
    public int ElementAt(Vec3 offset)
    {
        for (int element = 0; element < Elements.Length; element++)
        {
            if (Holds(Elements[element], offset))
            {
                return element;
            }
        }

        return -1;
    }

    /// <summary>The root of the area for each row that is a point of the primitive lattice.</summary>
    private static double RowSpacing(ElasticDislocation dislocation)
    {
        DislocationLine line = dislocation.Line;
        var sites = line.Cell.Atoms.Select((_, basis) => new Site(default, basis));
        double cellArea = line.Cell.Volume / line.Period.Length;
        return Math.Sqrt(cellArea / sites.Count(dislocation.IsSkeletal));
    }

    private void AddRows(ElasticDislocation dislocation, double rowsRadius, double spacing)
    {
        // The search is wider, since the displacement may bring a row inside.
        foreach (Site site in line.Rows(line.Centre, rowsRadius + 2 * spacing).Where(dislocation.IsSkeletal))
        {
            Vec3 offset = Offset(line, site, dislocation.Displacement(site));
            if (offset.Length <= rowsRadius)
            {
                rows.Add(site);
                nodes.Add(offset);
            }
        }
    }

    private void AddRings(double firstRadius, double lastRadius)
    {
        double growth = lastRadius / firstRadius;
        int lastRing = (int)Math.Ceiling(Math.Log(growth) / (2 * Math.PI / RingNodes));
        for (int ring = 0; ring <= lastRing; ring++)
        {
            double radius = firstRadius * Math.Pow(growth, (double)ring / lastRing);

            // Every second ring is turned by half a step.
            double stagger = ring % 2 / 2.0;
            for (int node = 0; node < RingNodes; node++)
            {
                double angle = 2 * Math.PI * (node + stagger) / RingNodes;
                Vec3 direction = Math.Cos(angle) * line.Glide + Math.Sin(angle) * line.Plane.Normal;
                nodes.Add(radius * direction);
            }
        }
    }

    /// <summary>
    /// The corners of Delaunay's triangles. A lattice has many points on one line or circle, where rounding
    /// would decide the triangles, so each point is first moved a little in an irregular direction.
    /// </summary>
    private IEnumerable<int[]> Triangulate()
    {
        const double Nudge = 1e-3;
        Dictionary<Coordinate, int> nodeAt = [];
        for (int node = 0; node < nodes.Count; node++)
        {
            var (x, y) = line.Project(nodes[node] + line.Centre);
            nodeAt.Add(new Coordinate(x + Nudge * Math.Sin(node), y + Nudge * Math.Cos(2 * node)), node);
        }

        var builder = new DelaunayTriangulationBuilder();
        builder.SetSites(nodeAt.Keys);
        foreach (Coordinate[] corners in builder.GetSubdivision().GetTriangleCoordinates(includeFrame: false))
        {
            yield return [nodeAt[corners[0]], nodeAt[corners[1]], nodeAt[corners[2]]];
        }
    }

    private bool Holds(Triangle triangle, Vec3 offset)
    {
        for (int a = 0; a < triangle.Corners.Length; a++)
        {
            double weight = 1 + triangle.ShapeGradients[a].Dot(offset - nodes[triangle.Corners[a]]);
            if (weight <= -WeightTolerance)
            {
                return false;
            }
        }

        return true;
    }
}
