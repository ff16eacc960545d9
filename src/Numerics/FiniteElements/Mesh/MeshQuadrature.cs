using System.Runtime.Intrinsics;

namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>A point that a rule must be graded towards, and the charge that sets how fast orbitals fall away from it.</summary>
internal readonly record struct Singularity(Vec3 Position, double Charge);

/// <summary>
/// The points at which every integral over a mesh is taken. A field is its values at them, patch after patch. With a diagonal mass
/// they are the nodes. Otherwise they are Gauss's, and gather towards any nucleus that is near for the element's size.
/// </summary>
internal sealed class MeshQuadrature
{
    /// <summary>A nucleus further away than this share of an edge leaves Gauss's rule on it with an error of 3.3⁻²ⁿ.</summary>
    private const double Near = 0.4;

    /// <summary>A mesh with fewer points is not worth a second thread.</summary>
    private const int LeastThreaded = 50_000;

    /// <summary>The points along each axis of the rule that measures the error in ∫ 1/r. Its own is over a thousand times smaller.</summary>
    private const int GaugePoints = 64;

    private readonly Patch[][] slabs;
    private readonly List<(Patch Patch, Singularity Nucleus)> singular = [];

    public MeshQuadrature(SpectralMesh mesh, IReadOnlyList<Singularity> nuclei)
    {
        Mesh = mesh;
        IntervalQuadrature[][] shared = [.. mesh.Axes.Select(axis => Enumerable.Range(0, axis.Intervals).Select(interval => new IntervalQuadrature(axis, interval, mesh.PlainRule)).ToArray())];
        List<Patch> patches = [];
        foreach (var element in mesh.Elements.Points())
        {
            var near = nuclei.SelectMany(nucleus => Images(nucleus.Position, element, Near * Edges(element).MaxAbs).Select(image => nucleus with { Position = image })).ToArray();
            patches.Add(new(mesh, element, [.. Enumerable.Range(0, 3).Select(axis => Graded(element, axis, near) ?? shared[axis][element[axis]])], Size));
            singular.AddRange(near.Where(nucleus => Apart(nucleus.Position, element).Length < 0.01 * Edges(element).MaxAbs).Select(nucleus => (patches[^1], nucleus)));
            Size = checked(Size + patches[^1].Count);
        }

        (Patches, slabs, LargestPatch) = (patches, [.. patches.Chunk(mesh.Elements.Y * mesh.Elements.Z)], patches.Max(patch => patch.Count));
        Weights = Tabulate((patch, point) => patch.Weight(point));
    }

    public SpectralMesh Mesh { get; }

    public IReadOnlyList<Patch> Patches { get; }

    public int Size { get; }

    public int LargestPatch { get; }

    public double[] Weights { get; }

    public int IndexOf(Patch patch) => Mesh.Elements.IndexOf(patch.Element);

    /// <summary>The periodic images of a point that may lie within a radius of an element.</summary>
    public IEnumerable<Vec3> Images(Vec3 position, Int3 element, double radius)
    {
        var (at, low, periods) = (position * Mesh.Dual.Transpose, Corner(element), Mesh.Cell.RowLengths);
        var (high, reach) = (low + Edges(element), radius * Mesh.Dual.RowLengths);
        var shifts = Mesh.Periodic ? Int3.Between((low - reach - at).Over(periods).Ceiling(), (high + reach - at).Over(periods).Floor()) : [default];
        return shifts.Select(shift => position + shift * Mesh.Cell).Where(image => Apart(image, element).Over(Mesh.Dual.RowLengths) is var apart && (Mesh.IsSkew ? apart.MaxAbs : apart.Length) < radius);
    }

    public double[] Tabulate(Func<Patch, int, double> function)
    {
        var field = new double[Size];
        Threads.For(Patches.Count, p =>
        {
            for (int i = 0; i < Patches[p].Count; i++) field[Patches[p].Offset + i] = function(Patches[p], i);
        });
        return field;
    }

    /// <summary>
    /// A potential on the points nearest to the nuclei, which makes ∫ −Z/r exact over the elements that touch them. Without it
    /// that integral's leading error, which goes with the density at the nucleus, would be 3 mHa in neon.
    /// </summary>
    public double[] CoulombCorrection()
    {
        var potential = new double[Size];
        var corrections = Threads.Map(singular.Count, index =>
        {
            var (patch, nucleus) = singular[index];
            var gauge = new Patch(Mesh, patch.Element, [.. Mesh.Axes.Select((axis, a) => new IntervalQuadrature(axis, patch.Element[a], LineRule.Graded([Focus(nucleus, patch.Element, a)], GaugePoints)))], 0);
            double Coulomb(Patch rule) => Enumerable.Range(0, rule.Count).Sum(i => -nucleus.Charge * rule.Weight(i) / (rule.Position(i) - nucleus.Position).Length);
            return (Point: patch.Offset + Enumerable.Range(0, patch.Count).MinBy(i => (patch.Position(i) - nucleus.Position).Length), Missing: Coulomb(gauge) - Coulomb(patch));
        });
        foreach (var (point, missing) in corrections) potential[point] += missing / Weights[point];
        return potential;
    }

    public double Integrate(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < Size; i++) sum += Weights[i] * a[i] * b[i];
        return sum;
    }

    /// <summary>
    /// Visits every patch with a scratch field, and gives what each slab of them gathered. Slabs that run at once share no node,
    /// so a visit may add to nodal loads.
    /// </summary>
    public T[] Sweep<T>(bool withSlopes, Func<T> start, Action<Patch, PatchField, T> visit)
    {
        var gathered = new T[slabs.Length];
        void Visit(int slab)
        {
            using var field = new PatchField(LargestPatch, withSlopes);
            gathered[slab] = start();
            foreach (var patch in slabs[slab]) visit(patch, field, gathered[slab]);
        }

        int paired = slabs.Length - (Mesh.Periodic ? slabs.Length % 2 : 0);
        for (int parity = 0; parity < 2; parity++)
        {
            int count = (paired + 1 - parity) / 2;
            Threads.ForRanges(count, Size < LeastThreaded ? Math.Max(1, count) : 1, (first, end) =>
            {
                for (int i = first; i < end; i++) Visit(2 * i + parity);
            });
        }

        if (paired < slabs.Length) Visit(paired);
        return gathered;
    }

    public void Sweep(bool withSlopes, Action<Patch, PatchField> visit) => Sweep(withSlopes, () => 0, (patch, field, _) => visit(patch, field));

    /// <summary>∫ N f for each node's polynomial, in the first lane.</summary>
    public Complex4[] Loads(double[] field)
    {
        var loads = new Complex4[Mesh.NodeCount];
        Sweep(withSlopes: false, (patch, values) =>
        {
            for (int i = 0; i < patch.Count; i++) values.Value[i] = Complex4.Scalar(Weights[patch.Offset + i] * field[patch.Offset + i]);
            patch.Integrate(values, loads);
        });
        return loads;
    }

    /// <summary>The field with the first lane's nodal values, and after it, if wanted, its slope along each axis.</summary>
    public double[][] Sample(Complex4[] nodal, bool withSlopes = false)
    {
        double[][] fields = [.. Enumerable.Range(0, withSlopes ? 4 : 1).Select(_ => new double[Size])];
        Sweep(withSlopes, (patch, values) =>
        {
            patch.Evaluate(nodal, values);
            for (int part = 0; part < fields.Length; part++)
                for (int i = 0; i < patch.Count; i++) fields[part][patch.Offset + i] = (part == 0 ? values.Value : values.Slope[part - 1])[i].Re.ToScalar();
        });
        return fields;
    }

    /// <summary>The nodal values of a field's projection on the mesh, with each mode scaled by a gain.</summary>
    public Complex4[] Project(double[] field, double[]? gains = null)
    {
        var values = Loads(field);
        Mesh.Analyse(values, values);
        for (int i = 0; i < gains?.Length; i++) values[i] = gains[i] * values[i];
        Mesh.Synthesise(values, values);
        return values;
    }

    private Vec3 Corner(Int3 element) => Vec3.Of(axis => Mesh.Axes[axis].Breaks[element[axis]]);

    private Vec3 Edges(Int3 element) => Vec3.Of(axis => Mesh.Axes[axis].Length(element[axis]));

    /// <summary>How far a point lies outside an element along each axis.</summary>
    private Vec3 Apart(Vec3 position, Int3 element)
    {
        var (from, edges) = (position * Mesh.Dual.Transpose - Corner(element), Edges(element));
        return Vec3.Of(axis => Math.Max(0, Math.Max(-from[axis], from[axis] - edges[axis])));
    }

    private IntervalQuadrature? Graded(Int3 element, int axis, Singularity[] nuclei)
    {
        double edge = Edges(element)[axis];
        var near = Array.FindAll(nuclei, nucleus => Apart(nucleus.Position, element).Over(Mesh.Dual.RowLengths).Length < Near * edge);
        if (near.Length == 0) return null;

        // Enough points for the square of a polynomial, and for a 1s density, which falls over 1/2Z.
        int points = Math.Max(2 * Mesh.Order + 2, 10 + (int)(3.5 * Math.Sqrt(near.Max(nucleus => nucleus.Charge) * edge)));
        return new(Mesh.Axes[axis], element[axis], LineRule.Graded(near.Select(nucleus => Focus(nucleus, element, axis)).Distinct(), points));
    }

    /// <summary>The share of an edge at which it passes nearest to a nucleus. Rounding puts one that is on a face exactly there.</summary>
    private double Focus(Singularity nucleus, Int3 element, int axis) =>
        Math.Round(Math.Clamp((nucleus.Position * Mesh.Dual.Transpose - Corner(element))[axis] / Edges(element)[axis], 0, 1), 7);
}
