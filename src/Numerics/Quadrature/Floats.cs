using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dft.Numerics.Quadrature;

/// <summary>The operations that the kernel needs from a vector of floats, so that one source serves every width.</summary>
internal unsafe interface IFloats<TVector>
    where TVector : struct
{
    static abstract int Count { get; }

    static abstract TVector Broadcast(float value);

    static abstract TVector Load(void* address);

    static abstract void Store(void* address, TVector value);

    static abstract TVector Add(TVector a, TVector b);

    static abstract TVector Multiply(TVector a, TVector b);

    /// <summary>a · b + c.</summary>
    static abstract TVector MultiplyAdd(TVector a, TVector b, TVector c);

    /// <summary>The value in the lanes where a &lt; b, and zero in the others.</summary>
    static abstract TVector WhereLess(TVector a, TVector b, TVector value);

    /// <summary>The value in the lanes whose bits are set, and zero in the others.</summary>
    static abstract TVector InLanes(int bits, TVector value);

    static abstract float Sum(TVector value);
}

internal readonly unsafe struct Floats512 : IFloats<Vector512<float>>
{
    public static int Count => Vector512<float>.Count;
    public static Vector512<float> Broadcast(float value) => Vector512.Create(value);
    public static Vector512<float> Load(void* address) => Vector512.Load((float*)address);
    public static void Store(void* address, Vector512<float> value) => value.Store((float*)address);
    public static Vector512<float> Add(Vector512<float> a, Vector512<float> b) => a + b;
    public static Vector512<float> Multiply(Vector512<float> a, Vector512<float> b) => a * b;
    public static Vector512<float> MultiplyAdd(Vector512<float> a, Vector512<float> b, Vector512<float> c) => Vector512.MultiplyAddEstimate(a, b, c);
    public static Vector512<float> WhereLess(Vector512<float> a, Vector512<float> b, Vector512<float> value) => Vector512.LessThan(a, b) & value;
    public static float Sum(Vector512<float> value) => Vector512.Sum(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> InLanes(int bits, Vector512<float> value) =>
        Vector512.AndNot(value, Vector512.IsZero(Vector512.Create(bits) & Vector512.Create(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768)).AsSingle());
}

internal readonly unsafe struct Floats256 : IFloats<Vector256<float>>
{
    public static int Count => Vector256<float>.Count;
    public static Vector256<float> Broadcast(float value) => Vector256.Create(value);
    public static Vector256<float> Load(void* address) => Vector256.Load((float*)address);
    public static void Store(void* address, Vector256<float> value) => value.Store((float*)address);
    public static Vector256<float> Add(Vector256<float> a, Vector256<float> b) => a + b;
    public static Vector256<float> Multiply(Vector256<float> a, Vector256<float> b) => a * b;
    public static Vector256<float> MultiplyAdd(Vector256<float> a, Vector256<float> b, Vector256<float> c) => Vector256.MultiplyAddEstimate(a, b, c);
    public static Vector256<float> WhereLess(Vector256<float> a, Vector256<float> b, Vector256<float> value) => Vector256.LessThan(a, b) & value;
    public static float Sum(Vector256<float> value) => Vector256.Sum(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> InLanes(int bits, Vector256<float> value) =>
        Vector256.AndNot(value, Vector256.IsZero(Vector256.Create(bits) & Vector256.Create(1, 2, 4, 8, 16, 32, 64, 128)).AsSingle());
}

internal readonly unsafe struct Floats128 : IFloats<Vector128<float>>
{
    public static int Count => Vector128<float>.Count;
    public static Vector128<float> Broadcast(float value) => Vector128.Create(value);
    public static Vector128<float> Load(void* address) => Vector128.Load((float*)address);
    public static void Store(void* address, Vector128<float> value) => value.Store((float*)address);
    public static Vector128<float> Add(Vector128<float> a, Vector128<float> b) => a + b;
    public static Vector128<float> Multiply(Vector128<float> a, Vector128<float> b) => a * b;
    public static Vector128<float> MultiplyAdd(Vector128<float> a, Vector128<float> b, Vector128<float> c) => Vector128.MultiplyAddEstimate(a, b, c);
    public static Vector128<float> WhereLess(Vector128<float> a, Vector128<float> b, Vector128<float> value) => Vector128.LessThan(a, b) & value;
    public static float Sum(Vector128<float> value) => Vector128.Sum(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> InLanes(int bits, Vector128<float> value) =>
        Vector128.AndNot(value, Vector128.IsZero(Vector128.Create(bits) & Vector128.Create(1, 2, 4, 8)).AsSingle());
}
