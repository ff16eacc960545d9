using System.Runtime.CompilerServices;

namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>The quadrature points of one element, which are a product of three rules.</summary>
/// <param name="mesh">The mesh.</param>
/// <param name="element">Its interval along each axis.</param>
/// <param name="rules">The rule along each.</param>
/// <param name="offset">Where its points start in a field.</param>
internal sealed class Patch(SpectralMesh mesh, Int3 element, IReadOnlyList<IntervalQuadrature> rules, int offset)
{
    private readonly IntervalQuadrature x = rules[0], y = rules[1], z = rules[2];

    public Int3 Element => element;

    public IReadOnlyList<IntervalQuadrature> Rules => rules;

    public Int3 Shape { get; } = Int3.Of(axis => rules[axis].Points.Length);

    public int Count => Shape.X * Shape.Y * Shape.Z;

    public int Offset => offset;

    private bool OnNodes => x.AreNodes && y.AreNodes && z.AreNodes;

    public Vec3 Position(int point)
    {
        var (i, j, k) = Shape.PointAt(point);
        return new Vec3(x.Points[i], y.Points[j], z.Points[k]) * mesh.Directions;
    }

    public double Weight(int point)
    {
        var (i, j, k) = Shape.PointAt(point);
        return x.Weights[i] * y.Weights[j] * z.Weights[k];
    }

    /// <summary>Fills a field with the values, and if it has them the slopes, of the function with these nodal values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(Complex4[] nodal, PatchField field)
    {
        var (local, n, at) = (OnNodes ? field.Value : field.Spare[0], mesh.Order + 1, 0);
        foreach (int i in x.Nodes)
            foreach (int j in y.Nodes)
                foreach (int k in z.Nodes)
                    local[at++] = nodal[(i * mesh.Nodes.Y + j) * mesh.Nodes.Z + k];

        if (OnNodes)
        {
            for (int axis = 0; axis < field.Slope.Length; axis++) rules[axis].Slopes.Along(axis, Shape, local, field.Slope[axis]);
            return;
        }

        var (lines, planes, face) = (field.Spare[1], field.Spare[2], Shape.Y * Shape.Z);
        z.Values.Apply(local, lines, n * n, 1);
        y.Values.Apply(lines, planes, n, Shape.Z);
        x.Values.Apply(planes, field.Value, 1, face);
        if (field.Slope is not [var byX, var byY, var byZ]) return;
        x.Slopes.Apply(planes, byX, 1, face);
        y.Slopes.Apply(lines, planes, n, Shape.Z);
        x.Values.Apply(planes, byY, 1, face);
        z.Slopes.Apply(local, lines, n * n, 1);
        y.Values.Apply(lines, planes, n, Shape.Z);
        x.Values.Apply(planes, byZ, 1, face);
    }

    /// <summary>The transpose: adds Σ (N · value + ∂ₐN · slopeₐ) to the load of each node's polynomial N. The field carries the weights, and is spent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Integrate(PatchField field, Complex4[] loads)
    {
        var (local, at) = (IntegrateLocally(field), 0);
        foreach (int i in x.Nodes)
            foreach (int j in y.Nodes)
                foreach (int k in z.Nodes)
                    loads[(i * mesh.Nodes.Y + j) * mesh.Nodes.Z + k] += local[at++];
    }

    private Complex4[] IntegrateLocally(PatchField field)
    {
        if (OnNodes)
        {
            for (int axis = 0; axis < field.Slope.Length; axis++) rules[axis].SlopesBack.Along(axis, Shape, field.Slope[axis], field.Value, add: true);
            return field.Value;
        }

        var (local, lines, planes, n, face, slopes) = (field.Spare[0], field.Spare[1], field.Spare[2], mesh.Order + 1, Shape.Y * Shape.Z, field.Slope.Length > 0);
        x.ValuesBack.Apply(field.Value, planes, 1, face);
        if (slopes) x.SlopesBack.Apply(field.Slope[0], planes, 1, face, add: true);
        y.ValuesBack.Apply(planes, lines, n, Shape.Z);
        if (slopes) x.ValuesBack.Apply(field.Slope[1], planes, 1, face);
        if (slopes) y.SlopesBack.Apply(planes, lines, n, Shape.Z, add: true);
        z.ValuesBack.Apply(lines, local, n * n, 1);
        if (!slopes) return local;
        x.ValuesBack.Apply(field.Slope[2], planes, 1, face);
        y.ValuesBack.Apply(planes, lines, n, Shape.Z);
        z.SlopesBack.Apply(lines, local, n * n, 1, add: true);
        return local;
    }
}
