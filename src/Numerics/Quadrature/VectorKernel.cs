using System.Runtime.Intrinsics;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The box kernel, which works on one sampling point with SIMD vectors (docs/performance.md, "The kernels").
/// Beside Lanczos's recurrence it has Chebyshev's, Tₙ₊₁ v = 2H Tₙ v − Tₙ₋₁ v with H scaled to [−1, 1], which
/// gives the whole vector f(H) v (the paper, §5.4).
/// </summary>
internal abstract class VectorKernel(QuadratureSetup setup) : LanczosKernel(setup)
{
    /// <param name="setup">The stencil, box and order.</param>
    /// <param name="vectorBits">512, 256 or 128.</param>
    public static VectorKernel Create(QuadratureSetup setup, int vectorBits)
    {
        return vectorBits switch
        {
            512 => new VectorLanczos<Floats512, Vector512<float>>(setup),
            256 => new VectorLanczos<Floats256, Vector256<float>>(setup),
            128 => new VectorLanczos<Floats128, Vector128<float>>(setup),
            _ => throw new ArgumentOutOfRangeException(nameof(vectorBits)),
        };
    }

    /// <summary>f(H) v = Σ cₙ Tₙ v for each function f. It is zero outside the box.</summary>
    /// <param name="potential">The Hamiltonian's potential.</param>
    /// <param name="centre">The grid point at the centre of the box.</param>
    /// <param name="start">The vector v.</param>
    /// <param name="functions">They have the same bounds, and are cut off at the setup's degree.</param>
    /// <param name="offsets">The points at which f(H) v is wanted, measured from the centre.</param>
    public abstract FunctionColumns Expand(
        PotentialField potential,
        Int3 centre,
        IReadOnlyList<VectorEntry> start,
        IReadOnlyList<ChebyshevSeries> functions,
        IReadOnlyList<Int3> offsets
    );
}
