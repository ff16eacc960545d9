using System.Runtime.Intrinsics;
using Dft.Numerics.FiniteElements.Electrons;
using Dft.Numerics.FiniteElements.Mesh;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements;

/// <summary>
/// Estimates what each slab of elements adds to the energy. To leading order that is the kinetic energy in the Legendre polynomials
/// that the elements lack. The orbitals' slopes across the slab are expanded in those that they have, and the decay is continued.
/// A low order has too few for that, and the next is found from how the last differs between neighbours.
/// </summary>
internal static class ErrorIndicator
{
    /// <summary>The most that two degrees are taken to hold of what the two before them hold.</summary>
    private const double SlowestDecay = 0.3;

    /// <summary>The least order that shows a decay.</summary>
    private const int HighOrder = 4;

    /// <summary>For each interval of the first axis, and then of the others. The Hartree potential's error is of the other sign, and is added in size.</summary>
    public static ImmutableArray<double> Of(SpectralMesh mesh, MeshBands bands, Complex4[] hartree)
    {
        Matrix<double>[] expansions = [.. mesh.Axes.Select(axis => mesh.Order < HighOrder ? NextDegree(axis) : Expansion(axis))];
        LineOperator[] ofModes = [.. expansions.Zip(mesh.Axes, (expansion, axis) => new LineOperator(expansion * axis.ToNodes.Matrix))];
        var orbitals = Threads.Map(bands.Count, k => Sum(bands.Paired(k, bands.Occupied(k)).Select(block =>
        {
            using var modes = new PooledArray(mesh.Size);
            bands.Basis(k).Separate(block, modes.Values);
            return ByDegree(mesh, ofModes, mesh.Modes, modes.Values);
        })));

        // The potential does not vanish on a molecule's surface, so it stays on the nodes, which a root of the mass makes orthonormal.
        var roots = mesh.Axes.Select(axis => axis.Mass.Cholesky().Factor.Transpose()).ToArray();
        var field = new Complex4[mesh.NodeCount];
        LineOperator.Product(new(roots[0]), new(roots[1]), new(roots[2]), hartree, field);
        var potential = ByDegree(mesh, [.. expansions.Zip(roots, (expansion, root) => new LineOperator(expansion * root.Inverse()))], mesh.Nodes, field);
        int terms = expansions[0].RowCount / mesh.Elements.X;
        return [.. Sum(orbitals).Chunk(terms).Zip(potential.Chunk(terms), (kinetic, electric) => Missing(kinetic) + Missing(electric) / (4 * Math.PI))];
    }

    private static double[] Sum(IEnumerable<double[]> terms) => terms.Aggregate((sum, term) => Fields.Add(sum, term));

    /// <summary>The kinetic energy of orthonormal coefficients in each degree of each interval.</summary>
    private static double[] ByDegree(SpectralMesh mesh, LineOperator[] expansions, Int3 shape, Complex4[] coefficients) => [.. expansions.SelectMany((expansion, axis) =>
    {
        using var terms = new PooledArray((int)(shape.Product / shape[axis] * expansion.Rows));
        expansion.Along(axis, shape, coefficients, terms.Values);
        var (sums, expanded) = (new double[expansion.Rows], Int3.Of(other => other == axis ? expansion.Rows : shape[other]));
        for (int i = 0; i < expanded.Product; i++) sums[expanded.PointAt(i)[axis]] += Vector256.Sum(terms.Values[i].MagnitudeSquared);
        return Fields.Scale(sums, mesh.Metric[axis][axis]);
    })];

    /// <summary>Degrees go in pairs, since symmetry may leave every other one empty.</summary>
    private static double Missing(double[] byDegree) => byDegree.Length < HighOrder ? byDegree.Average()
        : (byDegree[^1] + byDegree[^2]) * Math.Min(SlowestDecay, (byDegree[^1] + byDegree[^2]) / (byDegree[^3] + byDegree[^4] + double.Epsilon));

    /// <summary>From an axis's nodal values to each interval's Legendre coefficients of the slope, scaled so that their squares are kinetic energies.</summary>
    private static Matrix<double> Expansion(MeshAxis axis)
    {
        var (rule, matrix) = (LineRule.Gauss(axis.Order), Matrix<double>.Build.Dense(axis.Intervals * axis.Order, axis.Nodes));
        foreach (var (interval, degree, local) in new Int3(axis.Intervals, axis.Order, axis.Order + 1).Points())
        {
            matrix[interval * axis.Order + degree, axis.Node(interval, local)] += Math.Sqrt((degree + 0.5) * axis.Measure / axis.Length(interval))
                * rule.Integrate(at => LineRule.Legendre(degree, 2 * at - 1).Value * axis.Reference.Lagrange(local, at).Slope, 0, 1);
        }

        return matrix;
    }

    /// <summary>Likewise to two estimates of each interval's first missing coefficient, one from each neighbour: the last goes as a derivative, and the next as its slope.</summary>
    private static Matrix<double> NextDegree(MeshAxis axis)
    {
        var (expansion, p, count) = (Expansion(axis), axis.Order, axis.Intervals);
        Vector<double> Derivative(int interval) => expansion.Row(interval * p + p - 1) / Math.Pow(axis.Length(interval), p - 0.5);
        return Matrix<double>.Build.DenseOfRowVectors(
            from interval in Enumerable.Range(0, count)
            from side in (int[])[-1, 1]
            let other = (interval + (axis.Periodic || (interval + side >= 0 && interval + side < count) ? side : -side) + count) % count
            select (Derivative(other) - Derivative(interval)) * Math.Pow(axis.Length(interval), p + 0.5) / ((axis.Length(other) + axis.Length(interval)) * Math.Sqrt(4 * p * p - 1)));
    }
}
