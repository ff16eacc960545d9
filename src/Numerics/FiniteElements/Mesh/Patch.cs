using System.Runtime.CompilerServices;

namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>
/// The quadrature points of one element, which are the product of one rule along each axis. They are numbered
/// with the third axis running fastest. Functions go between the element's nodes and these points by sum
/// factorisation, one axis at a time.
/// </summary>
/// <param name="mesh">The mesh.</param>
/// <param name="element">The element's interval along each axis.</param>
/// <param name="rules">The rule along each axis.</param>
/// <param name="offset">Where its points start in a field over the whole mesh.</param>
internal sealed class Patch(
    SpectralMesh mesh,
    Int3 element,
    IReadOnlyList<IntervalQuadrature> rules,
    int offset
)
{
    private readonly IntervalQuadrature x = rules[0];
    private readonly IntervalQuadrature y = rules[1];
    private readonly IntervalQuadrature z = rules[2];

    public Int3 Element => element;

    public IReadOnlyList<IntervalQuadrature> Rules => rules;

    /// <summary>The number of points along each axis.</summary>
    public Int3 Shape { get; } = Int3.Of(axis => rules[axis].Points.Length);

    /// <summary>The number of points.</summary>
    public int Count => Shape.X * Shape.Y * Shape.Z;

    /// <summary>Where its points start in a field over the whole mesh.</summary>
    public int Offset => offset;

    private bool PointsAreNodes => x.PointsAreNodes && y.PointsAreNodes && z.PointsAreNodes;

    /// <summary>A point's Cartesian position.</summary>
    public Vec3 Position(int point)
    {
        var (i, j, k) = Shape.PointAt(point);
        return new Vec3(x.Points[i], y.Points[j], z.Points[k]) * mesh.Directions;
    }

    /// <summary>A point's quadrature weight, which is a volume.</summary>
    public double Weight(int point)
    {
        var (i, j, k) = Shape.PointAt(point);
        return x.Weights[i] * y.Weights[j] * z.Weights[k];
    }

    /// <summary>Evaluates a function at this patch's points.</summary>
    /// <param name="nodal">The function's values at all the nodes of the mesh.</param>
    /// <param name="field">Receives the values, and the slopes too if it has room for them.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(Complex4[] nodal, PatchField field)
    {
        var elementValues = PointsAreNodes ? field.Value : field.Spare[0];
        int local = 0;
        foreach (int i in x.Nodes)
        {
            foreach (int j in y.Nodes)
            {
                int lineStart = (i * mesh.Nodes.Y + j) * mesh.Nodes.Z;
                foreach (int k in z.Nodes)
                {
                    elementValues[local] = nodal[lineStart + k];
                    local++;
                }
            }
        }

        if (!PointsAreNodes)
        {
            Interpolate(elementValues, field);
            return;
        }

        for (int axis = 0; axis < field.Slope.Length; axis++)
            rules[axis].Slopes.Along(axis, Shape, elementValues, field.Slope[axis]);
    }

    /// <summary>
    /// The transpose of <see cref="Evaluate"/>. For each node's polynomial N, it adds
    /// Σ (N · value + ∂ₐN · slopeₐ), over the points and the axes a, to that node's load.
    /// </summary>
    /// <param name="field">Values and any slopes, already times the weights. It is overwritten.</param>
    /// <param name="loads">The integral against each node's polynomial, for all the mesh's nodes.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Integrate(PatchField field, Complex4[] loads)
    {
        var elementLoads = PointsAreNodes ? IntegrateOnNodes(field) : IntegrateOnPoints(field);
        int local = 0;
        foreach (int i in x.Nodes)
        {
            foreach (int j in y.Nodes)
            {
                int lineStart = (i * mesh.Nodes.Y + j) * mesh.Nodes.Z;
                foreach (int k in z.Nodes)
                {
                    loads[lineStart + k] += elementLoads[local];
                    local++;
                }
            }
        }
    }

    /// <summary>From the element's nodal values to a field at the points: along z, then y, then x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Interpolate(Complex4[] elementValues, PatchField field)
    {
        int edgeNodes = mesh.Order + 1;
        int faceNodes = edgeNodes * edgeNodes;
        int facePoints = Shape.Y * Shape.Z;

        // The lines are at the points along z only, and the planes at the points along both y and z.
        var lines = field.Spare[1];
        var planes = field.Spare[2];

        z.Values.Apply(elementValues, lines, faceNodes, 1);
        y.Values.Apply(lines, planes, edgeNodes, Shape.Z);
        x.Values.Apply(planes, field.Value, 1, facePoints);
        if (field.Slope.Length == 0)
            return;

        // ∂/∂x reuses the planes.
        x.Slopes.Apply(planes, field.Slope[0], 1, facePoints);

        // ∂/∂y reuses the lines.
        y.Slopes.Apply(lines, planes, edgeNodes, Shape.Z);
        x.Values.Apply(planes, field.Slope[1], 1, facePoints);

        // ∂/∂z starts again from the nodes.
        z.Slopes.Apply(elementValues, lines, faceNodes, 1);
        y.Values.Apply(lines, planes, edgeNodes, Shape.Z);
        x.Values.Apply(planes, field.Slope[2], 1, facePoints);
    }

    /// <summary>The element's loads when the points are the nodes: only the slopes need a matrix.</summary>
    private Complex4[] IntegrateOnNodes(PatchField field)
    {
        for (int axis = 0; axis < field.Slope.Length; axis++)
            rules[axis].SlopesTransposed.Along(axis, Shape, field.Slope[axis], field.Value, add: true);

        return field.Value;
    }

    /// <summary>The element's loads in general, by the transpose of <see cref="Interpolate"/>.</summary>
    private Complex4[] IntegrateOnPoints(PatchField field)
    {
        int edgeNodes = mesh.Order + 1;
        int faceNodes = edgeNodes * edgeNodes;
        int facePoints = Shape.Y * Shape.Z;
        bool hasSlopes = field.Slope.Length > 0;
        var elementLoads = field.Spare[0];
        var lines = field.Spare[1];
        var planes = field.Spare[2];

        // The ∂/∂x term joins the values in the planes.
        x.ValuesTransposed.Apply(field.Value, planes, 1, facePoints);
        if (hasSlopes)
            x.SlopesTransposed.Apply(field.Slope[0], planes, 1, facePoints, add: true);

        // The ∂/∂y term joins them in the lines.
        y.ValuesTransposed.Apply(planes, lines, edgeNodes, Shape.Z);
        if (hasSlopes)
        {
            x.ValuesTransposed.Apply(field.Slope[1], planes, 1, facePoints);
            y.SlopesTransposed.Apply(planes, lines, edgeNodes, Shape.Z, add: true);
        }

        // The ∂/∂z term joins them at the nodes.
        z.ValuesTransposed.Apply(lines, elementLoads, faceNodes, 1);
        if (hasSlopes)
        {
            x.ValuesTransposed.Apply(field.Slope[2], planes, 1, facePoints);
            y.ValuesTransposed.Apply(planes, lines, edgeNodes, Shape.Z);
            z.SlopesTransposed.Apply(lines, elementLoads, faceNodes, 1, add: true);
        }

        return elementLoads;
    }
}
