using System.Runtime.CompilerServices;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// An array of floats, zero at first, that starts on a cache line and that the garbage collector never moves.
/// </summary>
internal sealed unsafe class AlignedFloats(int length)
{
    private const int CacheLineBytes = 64;

    /// <summary>One cache line longer than was asked for, so that the start can be rounded up.</summary>
    private readonly float[] memory = GC.AllocateArray<float>(
        length + CacheLineBytes / sizeof(float),
        pinned: true
    );

    /// <summary>The first float. The pointer is valid for as long as this object is reachable.</summary>
    public float* Start
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            const nuint LowBits = CacheLineBytes - 1;
            var address = (nuint)Unsafe.AsPointer(ref memory[0]);
            return (float*)((address + LowBits) & ~LowBits);
        }
    }

    public Span<float> Span => new Span<float>(Start, length);
}
