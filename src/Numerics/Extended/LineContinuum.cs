using Dft.Numerics.Corrector;
using Dft.Numerics.Mechanics;
using NetTopologySuite.Geometries;
using NetTopologySuite.Triangulate;

namespace Dft.Numerics.Extended;

/// <summary>
/// The cylinder around a dislocation's resolved atoms, as a graded mesh of triangles across the line. Its inner nodes are rows of
/// atoms where the elastic field has put them, so the slip is in the mesh's topology. That field is in equilibrium already; the mesh
/// carries only the correction w that the core adds, in linear elasticity. The surface is held rigid, and floats so that it exerts no
/// net force: a core would otherwise slide over its grid against a stiffness that falls as 1/ln R.
/// </summary>
internal sealed class LineContinuum
{
    /// <summary>Nodes on each ring outside the atoms. The elements are about as deep as they are wide.</summary>
    private const int RingNodes = 48;

    /// <summary>The energy is summed over the square of this many parts of each element.</summary>
    private const int Subdivision = 6;

    private readonly ElasticDislocation dislocation;
    private readonly DefectCell block;
    private readonly ImmutableArray<int> resolved;
    private readonly List<Vec3> nodes;
    private readonly (int[] Corners, double Area, Vec3[] Gradients)[] elements;
    private readonly (int Node, int Slot)[] coreNodes;
    private readonly bool[] free;
    private readonly (int Element, Vec3 Arm)[] places;
    private readonly BlockMatrix stiffness;
    private readonly (Vec3[] Corrections, Vec3 Pull)[] floating;

    public LineContinuum(ElasticDislocation dislocation, DefectCell block, ImmutableArray<int> resolved, double radius)
    {
        (this.dislocation, this.block, this.resolved) = (dislocation, block, resolved);
        var (line, extendedCore) = (dislocation.Line, block.ExtendedCore!);
        Vec3 Arm(Site site, Vec3 slip) => extendedCore.Across(site.In(line.Cell) * line.Cell.Cell + slip - line.Centre);
        double spacing = Math.Sqrt(line.Cell.Volume / line.Period.Length / line.Cell.Atoms.Select((_, basis) => new Site(default, basis)).Count(dislocation.IsSkeletal));
        double core = resolved.Max(atom => Arm(block.Sites[atom], block.Slips[atom]).Length), inner = Math.Min(core + 3 * spacing, radius - spacing);

        Site[] rows = [.. line.Rows(line.Centre, inner + 2 * spacing).Where(site => dislocation.IsSkeletal(site) && Arm(site, dislocation.Displacement(site)).Length <= inner)];
        nodes = [.. rows.Select(site => Arm(site, dislocation.Displacement(site)))];
        coreNodes = [.. resolved.Select((atom, slot) => (Node: Array.IndexOf(rows, block.Sites[atom]), slot)).Where(pair => pair.Node >= 0)];
        int rings = (int)Math.Ceiling(Math.Log(radius / (inner + spacing / 2)) / (2 * Math.PI / RingNodes));
        nodes.AddRange(from ring in Enumerable.Range(0, rings + 1)
                       from node in Enumerable.Range(0, RingNodes)
                       let angle = 2 * Math.PI * (node + ring % 2 / 2.0) / RingNodes
                       select (inner + spacing / 2) * Math.Pow(radius / (inner + spacing / 2), (double)ring / rings) * (Math.Cos(angle) * line.Glide + Math.Sin(angle) * line.Plane.Normal));
        free = [.. nodes.Select((_, node) => node < nodes.Count - RingNodes && !coreNodes.Any(pair => pair.Node == node))];

        elements = [.. Triangulate(nodes.Select(node => line.Project(node + line.Centre))).Select(corners =>
        {
            var edges = new Mat3(nodes[corners[1]] - nodes[corners[0]], nodes[corners[2]] - nodes[corners[0]], line.Period.Unit);
            return (corners, Math.Abs(edges.Determinant) / 2, new[] { -(edges.Dual.A + edges.Dual.B), edges.Dual.A, edges.Dual.B });
        })];
        if (!(elements.Min(element => element.Area) > 1e-3)) throw new CalculationException("the mesh around the dislocation has a flat element; change numerics.resolved_radius a little");
        places = [.. block.Sites.Zip(block.Slips, Arm).Select(arm => (Array.FindIndex(elements, element => Weights(element.Corners, element.Gradients, arm).All(weight => weight > -1e-9)), arm))];

        stiffness = new(nodes.Count);
        foreach (var (corners, area, gradients) in elements)
        {
            foreach (var (a, b, _) in new Int3(3, 3, 1).Points().Where(pair => free[corners[pair.X]] && free[corners[pair.Y]]))
            {
                Vec3 Pull(Vec3 direction) => area * gradients[a] * dislocation.Elasticity.PiolaChange(gradients[b].Outer(direction));
                stiffness.Add(corners[a], corners[b], new(Pull(Mat3.Identity.A), Pull(Mat3.Identity.B), Pull(Mat3.Identity.C)));
            }
        }

        floating = [.. Enumerable.Range(0, 3).Select(axis => Held(new Vec3[resolved.Length], Mat3.Identity[axis]))];
    }

    /// <summary>The resolved atoms, and the nodes outside them.</summary>
    public int RepresentativeAtoms => resolved.Length + nodes.Count - coreNodes.Length;

    /// <summary>The correction at every node, in equilibrium with that of the resolved atoms.</summary>
    public Vec3[] Balance(IReadOnlyList<Vec3> core)
    {
        var (corrections, pull) = Held(core, default);
        var shift = -pull * new Mat3(floating[0].Pull, floating[1].Pull, floating[2].Pull).Inverse;
        return [.. corrections.Select((correction, node) => correction + shift * new Mat3(floating[0].Corrections[node], floating[1].Corrections[node], floating[2].Corrections[node]))];
    }

    /// <summary>The correction of every atom of the block.</summary>
    public Vec3[] Atoms(Vec3[] corrections, IReadOnlyList<Vec3> core)
    {
        Vec3[] atoms = [.. places.Select((place, atom) => place.Element < 0 ? default : Gradient(place.Element, corrections) is var gradient && elements[place.Element].Corners[0] is var first
            ? corrections[first] + (place.Arm - nodes[first]) * gradient + dislocation.Shuffle(block.Sites[atom], gradient) : default)];
        for (int slot = 0; slot < resolved.Length; slot++) atoms[resolved[slot]] = core[slot];
        return atoms;
    }

    /// <summary>∫ share · (σ₀ + ½ C ∇u) : ∇u over the cylinder's section, with u the elastic field and the correction together.</summary>
    /// <param name="corrections">At the nodes.</param>
    /// <param name="restingStress">σ₀, that of the perfect crystal.</param>
    /// <param name="share">How much of the energy at a Cartesian position is the continuum's. It must vanish at the core.</param>
    public double Energy(Vec3[] corrections, Mat3 restingStress, Func<Vec3, double> share) => Threads.Map(elements.Length, e =>
    {
        var (corners, correction) = (elements[e].Corners, Gradient(e, corrections));
        double At(double x, double y)
        {
            var position = dislocation.Line.Centre + nodes[corners[0]] + (x * (nodes[corners[1]] - nodes[corners[0]]) + y * (nodes[corners[2]] - nodes[corners[0]])) / Subdivision;
            if (share(position) is not (> 0 and var weight)) return 0;
            var gradient = dislocation.Gradient(position) + correction;
            return weight * (restingStress + dislocation.Elasticity.PiolaChange(gradient) / 2).Contract(gradient);
        }

        return elements[e].Area / (Subdivision * Subdivision) * new Int3(Subdivision, Subdivision, 1).Points()
            .Sum(part => (part.X + part.Y < Subdivision ? At(part.X + 1.0 / 3, part.Y + 1.0 / 3) : 0) + (part.X + part.Y < Subdivision - 1 ? At(part.X + 2.0 / 3, part.Y + 2.0 / 3) : 0));
    }).Sum();

    /// <summary>The displacements are the corrections, from that of the surface. The strains are whole.</summary>
    public MeshMap Map(Vec3[] corrections) => new(
        [.. nodes.Select(node => node + dislocation.Line.Centre)], Array.ConvertAll(corrections, correction => correction - corrections[^1]), Array.ConvertAll(elements, element => element.Corners),
        [.. elements.Select((element, e) => (Gradient(e, corrections) + Mat3.Sum(element.Corners.Select(node => dislocation.Gradient(dislocation.Line.Centre + nodes[node]))) / 3).Symmetric)]);

    /// <summary>Delaunay's triangles. A lattice has many points on one line or circle, where rounding would decide, so each is nudged first.</summary>
    private static IEnumerable<int[]> Triangulate(IEnumerable<(double X, double Y)> points)
    {
        const double Nudge = 1e-3;
        var indices = points.Select((point, index) => (new Coordinate(point.X + Nudge * Math.Sin(index), point.Y + Nudge * Math.Cos(2 * index)), index)).ToDictionary();
        var builder = new DelaunayTriangulationBuilder();
        builder.SetSites(indices.Keys);
        return builder.GetSubdivision().GetTriangleCoordinates(includeFrame: false).Select(corners => Array.ConvertAll(corners[..3], corner => indices[corner]));
    }

    /// <summary>The equilibrium with the surface shifted by a vector, and the net force that the core then feels.</summary>
    private (Vec3[] Corrections, Vec3 Pull) Held(IReadOnlyList<Vec3> core, Vec3 surface)
    {
        Vec3[] held = [.. free.Select(isFree => isFree ? default : surface)];
        foreach (var (node, slot) in coreNodes) held[node] = core[slot];
        var corrections = Vec3.Add(held, stiffness.Solve([.. Forces(held).Select((force, node) => free[node] ? force : default)], 1e-9));
        var forces = Forces(corrections);
        return (corrections, Vec3.Sum(coreNodes.Select(pair => forces[pair.Node])));
    }

    private Vec3[] Forces(Vec3[] corrections)
    {
        var forces = new Vec3[nodes.Count];
        for (int e = 0; e < elements.Length; e++)
        {
            var stress = elements[e].Area * dislocation.Elasticity.PiolaChange(Gradient(e, corrections));
            foreach (var (node, gradient) in elements[e].Corners.Zip(elements[e].Gradients)) forces[node] -= gradient * stress;
        }

        return forces;
    }

    private IEnumerable<double> Weights(int[] corners, Vec3[] gradients, Vec3 arm) => corners.Select((node, a) => 1 + gradients[a].Dot(arm - nodes[node]));

    private Mat3 Gradient(int element, Vec3[] corrections) => Mat3.Sum(elements[element].Corners.Select((node, a) => elements[element].Gradients[a].Outer(corrections[node])));
}
