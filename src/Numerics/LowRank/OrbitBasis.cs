using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.LowRank;

/// <summary>
/// Vectors uᵢ whose images uᵢ∘g under a group are all orthonormal. One vector then stands for as many as the
/// group has operations.
/// </summary>
/// <param name="Vectors">The uᵢ.</param>
/// <param name="LastNorm">
/// The size of what the last vector added to the span of the others, before it was normalised. If the vectors
/// were an operator times an earlier basis, this estimates the largest eigenvalue that the basis leaves out.
/// </param>
internal sealed record OrbitBasis(ImmutableArray<Bundle> Vectors, double LastNorm)
{
    /// <summary>
    /// The overlaps are sums in single precision. This share of each squared norm is added to it, so that
    /// their rounding cannot make one negative.
    /// </summary>
    private const double Floor = 1e-5;

    /// <summary>
    /// A basis of the span of some vectors' orbits. The floor leaves their weakest directions short, so the
    /// Gram-Schmidt process runs twice.
    /// </summary>
    public static OrbitBasis Spanning(IReadOnlyList<Bundle> vectors, RegionSymmetry symmetry)
    {
        OrbitBasis rough = GramSchmidt(vectors, symmetry);
        return rough with { Vectors = GramSchmidt(rough.Vectors, symmetry).Vectors };
    }

    private static OrbitBasis GramSchmidt(IReadOnlyList<Bundle> vectors, RegionSymmetry symmetry)
    {
        var algebra = new OrbitAlgebra(symmetry);
        double[][] overlaps = algebra.Overlaps(vectors, vectors);
        List<Combination> orthonormal = [];
        double lastNorm = 0;
        for (int j = 0; j < overlaps.Length; j++)
        {
            int own = symmetry.Identity * overlaps.Length + j;
            var next = new Combination(symmetry, new double[overlaps[j].Length], overlaps[j]);
            next.Coefficients[own] = 1;
            next.Overlaps[own] *= 1 + Floor;
            double smallest = Floor * next.Overlaps[own];
            foreach (Combination earlier in orthonormal)
                next.RemoveOrbitOf(earlier);

            (next, lastNorm) = next.WithOrthonormalOrbit(smallest);
            orthonormal.Add(next);
        }

        Bundle[] basis = [.. vectors.Select(bundle => new Bundle(bundle.Values.Length))];
        algebra.AddCombinations(vectors, [.. orthonormal.Select(u => u.Coefficients)], scale: 1, basis);
        return new OrbitBasis([.. basis], lastNorm);
    }

    /// <summary>A vector v = Σ c(g, i) aᵢ∘g, as <see cref="OrbitAlgebra"/> lists such numbers.</summary>
    /// <param name="Symmetry">The group.</param>
    /// <param name="Coefficients">c(g, i).</param>
    /// <param name="Overlaps">(aᵢ∘g)·v.</param>
    private sealed record Combination(RegionSymmetry Symmetry, double[] Coefficients, double[] Overlaps)
    {
        /// <summary>Makes v orthogonal to an orthonormal orbit.</summary>
        public void RemoveOrbitOf(Combination other)
        {
            for (int h = 0; h < Symmetry.Order; h++)
                AddImage(other, h, -OverlapWithImage(other, h));
        }

        /// <summary>
        /// Löwdin's symmetric orthonormalisation of v's own orbit, with the inverse root of its overlaps.
        /// That treats every image alike, so the result is an orbit again.
        /// </summary>
        /// <param name="smallest">A lower limit on the overlaps' eigenvalues.</param>
        public (Combination Vector, double LargestNorm) WithOrthonormalOrbit(double smallest)
        {
            int order = Symmetry.Order;
            var gram = Matrix<double>.Build.Dense(order, order);
            for (int h = 0; h < order; h++)
            {
                double overlap = OverlapWithImage(this, h);
                for (int k = 0; k < order; k++)
                    gram[Symmetry.Product(h, k), k] = overlap;
            }

            var eigensystem = ((gram + gram.Transpose()) / 2).Evd(Symmetricity.Symmetric);
            var norms = eigensystem.EigenValues.Real().Map(square => Math.Sqrt(Math.Max(square, smallest)));
            var modes = eigensystem.EigenVectors;
            var inverseRoot = modes * modes.Row(Symmetry.Identity).PointwiseDivide(norms);

            var result = new Combination(Symmetry, new double[Overlaps.Length], new double[Overlaps.Length]);
            for (int h = 0; h < order; h++)
                result.AddImage(this, h, inverseRoot[h]);

            return (result, norms.Maximum());
        }

        /// <summary>(other∘h)·v.</summary>
        private double OverlapWithImage(Combination other, int h)
        {
            double sum = 0;
            for (int g = 0; g < Symmetry.Order; g++)
                sum += Fields.Dot(Row(other.Coefficients, g), Row(Overlaps, Symmetry.Product(g, h)));

            return sum;
        }

        /// <summary>v ← v + factor · other∘h.</summary>
        private void AddImage(Combination other, int h, double factor)
        {
            for (int g = 0; g < Symmetry.Order; g++)
            {
                Span<double> coefficients = Row(Coefficients, Symmetry.Product(g, h));
                Span<double> overlaps = Row(Overlaps, Symmetry.Product(g, h));
                TensorPrimitives.MultiplyAdd(Row(other.Coefficients, g), factor, coefficients, coefficients);
                TensorPrimitives.MultiplyAdd(Row(other.Overlaps, g), factor, overlaps, overlaps);
            }
        }

        private Span<double> Row(double[] numbers, int g)
        {
            int length = numbers.Length / Symmetry.Order;
            return numbers.AsSpan(g * length, length);
        }
    }
}
