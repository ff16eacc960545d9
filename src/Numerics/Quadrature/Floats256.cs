using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dft.Numerics.Quadrature;

/// <summary>The kernels' operations on 256-bit vectors, which hold 8 floats.</summary>
internal readonly unsafe struct Floats256 : IFloats<Vector256<float>>
{
    public static int Count => Vector256<float>.Count;

    public static Vector256<float> Broadcast(float value) => Vector256.Create(value);

    public static Vector256<float> BroadcastPair(float* pair) => Vector256.Create(*(double*)pair).AsSingle();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> SwapPairs(Vector256<float> value) =>
        Vector256.Shuffle(value, Vector256.Create(1, 0, 3, 2, 5, 4, 7, 6));

    public static Vector256<float> Load(void* address) => Vector256.Load((float*)address);

    public static void Store(void* address, Vector256<float> value) => value.Store((float*)address);

    public static Vector256<float> Add(Vector256<float> a, Vector256<float> b) => a + b;

    public static Vector256<float> Multiply(Vector256<float> a, Vector256<float> b) => a * b;

    public static Vector256<float> MultiplyAdd(Vector256<float> a, Vector256<float> b, Vector256<float> c)
    {
        return Vector256.MultiplyAddEstimate(a, b, c);
    }

    public static Vector256<float> WhereLess(Vector256<float> a, Vector256<float> b, Vector256<float> value)
    {
        return Vector256.LessThan(a, b) & value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> InLanes(int bits, Vector256<float> value)
    {
        var laneBits = Vector256.Create(1, 2, 4, 8, 16, 32, 64, 128);
        return Vector256.AndNot(value, Vector256.IsZero(Vector256.Create(bits) & laneBits).AsSingle());
    }

    public static float Sum(Vector256<float> value) => Vector256.Sum(value);
}
