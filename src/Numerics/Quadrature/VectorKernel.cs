using System.Runtime.Intrinsics;

namespace Dft.Numerics.Quadrature;

/// <summary>f(H) v at some points, for each of some functions.</summary>
/// <param name="Values">By function, then by point.</param>
/// <param name="Escape">1 or −1 if the spectrum reaches above or below the functions' bounds, so that the values mean nothing.</param>
internal sealed record Columns(double[][] Values, int Escape);

/// <summary>A kernel that also has Chebyshev's recurrence Tₙ₊₁ v = 2H Tₙ v − Tₙ₋₁ v, which gives whole columns of a function.</summary>
internal abstract class VectorKernel(QuadratureSetup setup) : LanczosKernel(setup)
{
    /// <param name="setup">The stencil, box and order.</param>
    /// <param name="vectorBits">512, 256 or 128.</param>
    public static VectorKernel Create(QuadratureSetup setup, int vectorBits) => vectorBits switch
    {
        512 => new VectorLanczos<Floats512, Vector512<float>>(setup),
        256 => new VectorLanczos<Floats256, Vector256<float>>(setup),
        128 => new VectorLanczos<Floats128, Vector128<float>>(setup),
        _ => throw new ArgumentOutOfRangeException(nameof(vectorBits)),
    };

    /// <summary>The functions share their bounds, and are cut at the setup's degree. A column is zero outside the box.</summary>
    public abstract Columns Expand(
        PotentialField potential, Int3 centre, IReadOnlyList<(Int3 Offset, double Value)> start, IReadOnlyList<ChebyshevSeries> functions, IReadOnlyList<Int3> offsets);
}
