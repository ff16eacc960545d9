using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Dft.Numerics.Quadrature;

/// <summary>Hints to the processor's cache. They change no result.</summary>
internal static unsafe class Cache
{
    /// <summary>Starts to fetch what is at an address, which need not be a valid one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(void* address)
    {
        if (Sse.IsSupported)
            Sse.Prefetch1(address);
    }
}
