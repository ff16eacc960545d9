using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dft.Numerics.Quadrature;

/// <summary>The kernels' operations on 128-bit vectors, which hold 4 floats.</summary>
internal readonly unsafe struct Floats128 : IFloats<Vector128<float>>
{
    public static int Count => Vector128<float>.Count;

    public static Vector128<float> Broadcast(float value) => Vector128.Create(value);

    public static Vector128<float> BroadcastPair(float* pair) => Vector128.Create(*(double*)pair).AsSingle();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> SwapPairs(Vector128<float> value) =>
        Vector128.Shuffle(value, Vector128.Create(1, 0, 3, 2));

    public static Vector128<float> Load(void* address) => Vector128.Load((float*)address);

    public static void Store(void* address, Vector128<float> value) => value.Store((float*)address);

    public static Vector128<float> Add(Vector128<float> a, Vector128<float> b) => a + b;

    public static Vector128<float> Multiply(Vector128<float> a, Vector128<float> b) => a * b;

    public static Vector128<float> MultiplyAdd(Vector128<float> a, Vector128<float> b, Vector128<float> c)
    {
        return Vector128.MultiplyAddEstimate(a, b, c);
    }

    public static Vector128<float> WhereLess(Vector128<float> a, Vector128<float> b, Vector128<float> value)
    {
        return Vector128.LessThan(a, b) & value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> InLanes(int bits, Vector128<float> value)
    {
        var laneBits = Vector128.Create(1, 2, 4, 8);
        return Vector128.AndNot(value, Vector128.IsZero(Vector128.Create(bits) & laneBits).AsSingle());
    }

    public static float Sum(Vector128<float> value) => Vector128.Sum(value);
}
