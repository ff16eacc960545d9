using System.Runtime.CompilerServices;

namespace Dft.Numerics.Quadrature;

/// <summary>A double-precision total for each lane of a single-precision vector.</summary>
internal sealed class LaneSums<TFloats, TVector>
    where TFloats : IFloats<TVector>
    where TVector : struct
{
    public double[] Totals { get; } = new double[TFloats.Count];

    public void Clear() => Array.Clear(Totals);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Add(TVector partial)
    {
        for (int lane = 0; lane < TFloats.Count; lane++)
            Totals[lane] += Unsafe.Add(ref Unsafe.As<TVector, float>(ref partial), lane);
    }
}
