using System.Runtime.CompilerServices;

namespace Dft.Numerics.Quadrature.Bundles;

/// <summary>A double-precision total for each lane of a vector.</summary>
internal sealed unsafe class LaneSums<TFloats, TVector>
    where TFloats : IFloats<TVector>
    where TVector : struct
{
    public double[] Totals { get; } = new double[TFloats.Count];

    public static TVector Narrow(double[] lanes)
    {
        float* values = stackalloc float[TFloats.Count];
        for (int i = 0; i < TFloats.Count; i++) values[i] = (float)lanes[i];
        return TFloats.Load(values);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Add(TVector partial)
    {
        for (int i = 0; i < TFloats.Count; i++) Totals[i] += Unsafe.Add(ref Unsafe.As<TVector, float>(ref partial), i);
    }
}
