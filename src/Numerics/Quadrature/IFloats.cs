namespace Dft.Numerics.Quadrature;

/// <summary>
/// The operations that the kernels need from a SIMD vector of floats, so that one source serves every width.
/// A lane is the place of one float in such a vector.
/// </summary>
internal unsafe interface IFloats<TVector>
    where TVector : struct
{
    /// <summary>The number of lanes.</summary>
    static abstract int Count { get; }

    /// <summary>The same value in every lane.</summary>
    static abstract TVector Broadcast(float value);

    /// <summary>The first of two floats in the even lanes, and the second in the odd ones.</summary>
    static abstract TVector BroadcastPair(float* pair);

    /// <summary>Exchanges each even lane with the odd one after it.</summary>
    static abstract TVector SwapPairs(TVector value);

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

    /// <summary>The sum over the lanes.</summary>
    static abstract float Sum(TVector value);
}
