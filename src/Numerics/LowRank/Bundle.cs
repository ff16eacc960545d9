using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Dft.Numerics.LowRank;

/// <summary>
/// Eight real vectors on the same points, in single precision. Each point has one SIMD vector, with one of
/// them in each lane. No sum runs across the lanes, so results do not depend on the processor's own width.
/// A bundle is not changed once it has been handed on.
/// </summary>
internal sealed class Bundle(Vector256<float>[] values)
{
    public const int Lanes = 8;

    public Bundle(int points)
        : this(new Vector256<float>[points]) { }

    /// <summary>The eight values at each point.</summary>
    public Vector256<float>[] Values => values;

    public Span<byte> Bytes => MemoryMarshal.AsBytes(values.AsSpan());

    /// <summary>The inverse of <see cref="Bytes"/>.</summary>
    public static Bundle FromBytes(ReadOnlySpan<byte> bytes) =>
        new(MemoryMarshal.Cast<byte, Vector256<float>>(bytes).ToArray());

    /// <summary>White noise, which is the same for the same seed.</summary>
    public static Bundle Noise(int points, int seed)
    {
        var random = new Random(seed);
        var bundle = new Bundle(points);
        foreach (ref float value in MemoryMarshal.Cast<Vector256<float>, float>(bundle.Values.AsSpan()))
            value = random.NextSingle() - 0.5f;

        return bundle;
    }

    /// <summary>The vectors, multiplied point by point by a function.</summary>
    public Bundle Times(float[] function)
    {
        var product = GC.AllocateUninitializedArray<Vector256<float>>(values.Length);
        for (int point = 0; point < product.Length; point++)
            product[point] = function[point] * values[point];

        return new Bundle(product);
    }
}
