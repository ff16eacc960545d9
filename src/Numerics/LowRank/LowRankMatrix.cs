using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dft.Numerics.LowRank;

/// <summary>
/// A symmetric matrix A, rebuilt from its columns y = A u on an <see cref="OrbitBasis"/> (docs/method.md,
/// "The ground state"). Let P project on the basis, Q = 1 − P, and r = Q y. Then
/// <code>
/// A ≈ AP + PA − PAP + QAPAQ = Σ ½ u (y + r)ᵀ + ½ (y + r) uᵀ + r rᵀ
/// </code>
/// where the sum is over every image of every vector. The first three terms miss only QAQ, which is second
/// order in what the basis lacks. For a projector, as a density matrix nearly is, the last term supplies it.
/// </summary>
internal sealed class LowRankMatrix
{
    private const int PointsPerTask = 4096;

    private readonly RegionSymmetry symmetry;
    private readonly IReadOnlyList<Bundle> basis;
    private readonly IReadOnlyList<Bundle> columns;
    private readonly Bundle[] remainders;

    /// <param name="basis">The vectors u.</param>
    /// <param name="columns">The vectors y.</param>
    /// <param name="symmetry">The group, with which A commutes.</param>
    public LowRankMatrix(IReadOnlyList<Bundle> basis, IReadOnlyList<Bundle> columns, RegionSymmetry symmetry)
    {
        this.basis = basis;
        this.columns = columns;
        this.symmetry = symmetry;
        var algebra = new OrbitAlgebra(symmetry);
        remainders = [.. columns.Select(bundle => Bundle.FromBytes(bundle.Bytes))];
        algebra.AddCombinations(basis, algebra.Overlaps(basis, columns), scale: -1, remainders);
    }

    /// <summary>A(x, x) at some of the region's points.</summary>
    public double[] Diagonal(int[] points)
    {
        var withoutImages = new double[basis[0].Values.Length];
        Threads.ForRanges(withoutImages.Length, PointsPerTask, (from, to) =>
            AddDiagonal(withoutImages, from, to)
        );
        return Array.ConvertAll(points, point => symmetry.Images.Sum(image => withoutImages[image[point]]));
    }

    /// <summary>
    /// The vector A p, for a p on a few points and at those points, with each u counted in place of all its
    /// images. So an energy that comes from it is right in a sum over equivalent atoms, and a force once it
    /// is symmetrised.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] UnsymmetrisedProduct(int[] points, float[] p)
    {
        var product = new Vector256<float>[points.Length];
        for (int bundle = 0; bundle < basis.Count; bundle++)
        {
            Vector256<float>[] u = basis[bundle].Values;
            Vector256<float>[] y = columns[bundle].Values;
            Vector256<float>[] r = remainders[bundle].Values;
            Vector256<float> withU = default;
            Vector256<float> withY = default;
            Vector256<float> withR = default;
            for (int i = 0; i < points.Length; i++)
            {
                withU += p[i] * u[points[i]];
                withY += p[i] * y[points[i]];
                withR += p[i] * r[points[i]];
            }

            Vector256<float> ofU = (withY + withR) / 2;
            Vector256<float> ofY = withU / 2;
            Vector256<float> ofR = withU / 2 + withR;
            for (int i = 0; i < points.Length; i++)
                product[i] += ofU * u[points[i]] + ofY * y[points[i]] + ofR * r[points[i]];
        }

        return Array.ConvertAll(product, lanes => symmetry.Order * (double)Vector256.Sum(lanes));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddDiagonal(double[] diagonal, int first, int end)
    {
        for (int bundle = 0; bundle < basis.Count; bundle++)
        {
            Vector256<float>[] u = basis[bundle].Values;
            Vector256<float>[] y = columns[bundle].Values;
            Vector256<float>[] r = remainders[bundle].Values;
            for (int x = first; x < end; x++)
                diagonal[x] += Vector256.Sum(u[x] * (y[x] + r[x]) + r[x] * r[x]);
        }
    }
}
