using System.Runtime.CompilerServices;

namespace Dft.Numerics.Quadrature;

/// <summary>Zeroed floats that start on a cache line and never move. The pointer is good while this object is reachable.</summary>
internal sealed unsafe class AlignedFloats(int length)
{
    private readonly float[] memory = GC.AllocateArray<float>(length + 16, pinned: true);

    public float* Start => (float*)(((nuint)Unsafe.AsPointer(ref memory[0]) + 63) & ~(nuint)63);

    public Span<float> Span => new(Start, length);
}
