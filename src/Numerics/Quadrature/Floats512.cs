using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dft.Numerics.Quadrature;

/// <summary>The kernels' operations on 512-bit vectors, which hold 16 floats.</summary>
internal readonly unsafe struct Floats512 : IFloats<Vector512<float>>
{
    public static int Count => Vector512<float>.Count;

    public static Vector512<float> Broadcast(float value) => Vector512.Create(value);

    public static Vector512<float> BroadcastPair(float* pair) => Vector512.Create(*(double*)pair).AsSingle();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> SwapPairs(Vector512<float> value) =>
        Vector512.Shuffle(value, Vector512.Create(1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14));

    public static Vector512<float> Load(void* address) => Vector512.Load((float*)address);

    public static void Store(void* address, Vector512<float> value) => value.Store((float*)address);

    public static Vector512<float> Add(Vector512<float> a, Vector512<float> b) => a + b;

    public static Vector512<float> Multiply(Vector512<float> a, Vector512<float> b) => a * b;

    public static Vector512<float> MultiplyAdd(Vector512<float> a, Vector512<float> b, Vector512<float> c)
    {
        return Vector512.MultiplyAddEstimate(a, b, c);
    }

    public static Vector512<float> WhereLess(Vector512<float> a, Vector512<float> b, Vector512<float> value)
    {
        return Vector512.LessThan(a, b) & value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> InLanes(int bits, Vector512<float> value)
    {
        // csharpier-ignore
        var laneBits = Vector512.Create(
            1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768
        );
        return Vector512.AndNot(value, Vector512.IsZero(Vector512.Create(bits) & laneBits).AsSingle());
    }

    public static float Sum(Vector512<float> value) => Vector512.Sum(value);
}
