using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dft.Numerics.LowRank;

/// <summary>
/// Products between some vectors and the orbits of n others, aᵢ∘g. The orbits are never stored. A list of
/// numbers with one for each aᵢ∘g has it at the index gn + i.
/// </summary>
internal sealed class OrbitAlgebra(RegionSymmetry symmetry)
{
    private const int Lanes = Bundle.Lanes;

    /// <summary>
    /// Sums run in single precision over this many points, which is also what the first cache holds.
    /// </summary>
    private const int PointsPerChunk = 256;

    /// <summary>
    /// A task takes this many images of bundles, and uses each chunk of the others for them all.
    /// </summary>
    private const int ImagesPerTask = 12;

    /// <summary>For each vector b, its overlaps (aᵢ∘g)·b.</summary>
    public double[][] Overlaps(IReadOnlyList<Bundle> a, IReadOnlyList<Bundle> b)
    {
        int images = symmetry.Order * a.Count;
        double[][] overlaps = Threads.Map(Lanes * b.Count, _ => new double[Lanes * images]);
        Threads.ForRanges(images, ImagesPerTask, (first, end) => FindOverlaps(a, b, first..end, overlaps));
        return overlaps;
    }

    /// <summary>Adds scale · Σ c(g, i) aᵢ∘g to each of some vectors, with its own coefficients c.</summary>
    public void AddCombinations(IReadOnlyList<Bundle> a, double[][] coefficients, double scale, Bundle[] sums)
    {
        // For each bundle of the sums, and each aᵢ∘g, the coefficients of its eight vectors.
        Vector256<float>[] Packed(int bundle)
        {
            var packed = new Vector256<float>[coefficients[0].Length];
            Span<float> lanes = stackalloc float[Lanes];
            for (int term = 0; term < packed.Length; term++)
            {
                for (int lane = 0; lane < Lanes; lane++)
                    lanes[lane] = (float)(scale * coefficients[Lanes * bundle + lane][term]);

                packed[term] = Vector256.Create<float>(lanes);
            }

            return packed;
        }

        Vector256<float>[][] factors = Threads.Map(sums.Length, Packed);

        void AddInChunk(int first, int end)
        {
            var image = new Vector256<float>[end - first];
            for (int index = 0; index < symmetry.Order * a.Count; index++)
            {
                Gather(a, index, first, image);
                for (int bundle = 0; bundle < sums.Length; bundle++)
                    AddProducts(
                        image,
                        factors[bundle].AsSpan(Lanes * index),
                        sums[bundle].Values.AsSpan(first)
                    );
            }
        }

        Threads.ForRanges(a[0].Values.Length, PointsPerChunk / 2, AddInChunk);
    }

    /// <summary>totals ← totals + Σ aᵢ b over some points, for each vector aᵢ of a bundle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void AddDots(
        ReadOnlySpan<Vector256<float>> a,
        ReadOnlySpan<Vector256<float>> b,
        Span<Vector256<double>> totals
    )
    {
        Vector256<float> sum0 = default;
        Vector256<float> sum1 = default;
        Vector256<float> sum2 = default;
        Vector256<float> sum3 = default;
        Vector256<float> sum4 = default;
        Vector256<float> sum5 = default;
        Vector256<float> sum6 = default;
        Vector256<float> sum7 = default;
        fixed (Vector256<float>* start = a)
        {
            var lanes = (float*)start;
            foreach (Vector256<float> atPoint in b)
            {
                sum0 = Vector256.MultiplyAddEstimate(Vector256.Create(lanes[0]), atPoint, sum0);
                sum1 = Vector256.MultiplyAddEstimate(Vector256.Create(lanes[1]), atPoint, sum1);
                sum2 = Vector256.MultiplyAddEstimate(Vector256.Create(lanes[2]), atPoint, sum2);
                sum3 = Vector256.MultiplyAddEstimate(Vector256.Create(lanes[3]), atPoint, sum3);
                sum4 = Vector256.MultiplyAddEstimate(Vector256.Create(lanes[4]), atPoint, sum4);
                sum5 = Vector256.MultiplyAddEstimate(Vector256.Create(lanes[5]), atPoint, sum5);
                sum6 = Vector256.MultiplyAddEstimate(Vector256.Create(lanes[6]), atPoint, sum6);
                sum7 = Vector256.MultiplyAddEstimate(Vector256.Create(lanes[7]), atPoint, sum7);
                lanes += Lanes;
            }
        }

        ReadOnlySpan<Vector256<float>> sums = [sum0, sum1, sum2, sum3, sum4, sum5, sum6, sum7];
        for (int i = 0; i < Lanes; i++)
        {
            totals[2 * i] += Vector256.WidenLower(sums[i]);
            totals[2 * i + 1] += Vector256.WidenUpper(sums[i]);
        }
    }

    /// <summary>sums ← sums + Σ factorsᵢ aᵢ at some points, over the vectors aᵢ of a bundle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void AddProducts(
        ReadOnlySpan<Vector256<float>> a,
        ReadOnlySpan<Vector256<float>> factors,
        Span<Vector256<float>> sums
    )
    {
        Vector256<float> factor0 = factors[0];
        Vector256<float> factor1 = factors[1];
        Vector256<float> factor2 = factors[2];
        Vector256<float> factor3 = factors[3];
        Vector256<float> factor4 = factors[4];
        Vector256<float> factor5 = factors[5];
        Vector256<float> factor6 = factors[6];
        Vector256<float> factor7 = factors[7];
        fixed (Vector256<float>* start = a)
        {
            var lanes = (float*)start;
            foreach (ref Vector256<float> sum in sums[..a.Length])
            {
                // Two independent sums, each over every second vector.
                var first = Vector256.Create(lanes[0]) * factor0;
                var second = Vector256.MultiplyAddEstimate(Vector256.Create(lanes[1]), factor1, sum);
                first = Vector256.MultiplyAddEstimate(Vector256.Create(lanes[2]), factor2, first);
                second = Vector256.MultiplyAddEstimate(Vector256.Create(lanes[3]), factor3, second);
                first = Vector256.MultiplyAddEstimate(Vector256.Create(lanes[4]), factor4, first);
                second = Vector256.MultiplyAddEstimate(Vector256.Create(lanes[5]), factor5, second);
                first = Vector256.MultiplyAddEstimate(Vector256.Create(lanes[6]), factor6, first);
                second = Vector256.MultiplyAddEstimate(Vector256.Create(lanes[7]), factor7, second);
                sum = first + second;
                lanes += Lanes;
            }
        }
    }

    private void FindOverlaps(
        IReadOnlyList<Bundle> a,
        IReadOnlyList<Bundle> b,
        Range images,
        double[][] overlaps
    )
    {
        const int TotalsPerPair = 2 * Lanes;
        var (firstImage, count) = images.GetOffsetAndLength(symmetry.Order * a.Count);
        var totals = new Vector256<double>[b.Count * count * TotalsPerPair];
        Span<Vector256<double>> TotalsOf(int bundle, int image) =>
            totals.AsSpan((bundle * count + image) * TotalsPerPair, TotalsPerPair);

        var gathered = new Vector256<float>[count * PointsPerChunk];
        int points = a[0].Values.Length;
        for (int first = 0; first < points; first += PointsPerChunk)
        {
            int length = Math.Min(PointsPerChunk, points - first);
            for (int image = 0; image < count; image++)
                Gather(a, firstImage + image, first, gathered.AsSpan(image * length, length));

            for (int bundle = 0; bundle < b.Count; bundle++)
            {
                var chunk = b[bundle].Values.AsSpan(first, length);
                for (int image = 0; image < count; image++)
                    AddDots(gathered.AsSpan(image * length, length), chunk, TotalsOf(bundle, image));
            }
        }

        for (int j = 0; j < overlaps.Length; j++)
        {
            int lane = j % Lanes;
            for (int term = 0; term < Lanes * count; term++)
            {
                var half = TotalsOf(j / Lanes, term / Lanes)[2 * (term % Lanes) + lane / (Lanes / 2)];
                overlaps[j][Lanes * firstImage + term] = half[lane % (Lanes / 2)];
            }
        }
    }

    /// <summary>
    /// Copies out one image of one bundle, from a point on. Images count the bundles fastest.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(IReadOnlyList<Bundle> bundles, int image, int first, Span<Vector256<float>> target)
    {
        Vector256<float>[] values = bundles[image % bundles.Count].Values;
        ReadOnlySpan<int> places = symmetry.Images[image / bundles.Count].AsSpan(first, target.Length);
        for (int i = 0; i < target.Length; i++)
            target[i] = values[places[i]];
    }
}
