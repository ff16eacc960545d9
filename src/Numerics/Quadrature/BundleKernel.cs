using System.Runtime.Intrinsics;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The bundle kernel (docs/performance.md, "The kernels"). A bundle is a set of neighbouring sampling points
/// whose recurrences run at once, one in each lane of a SIMD vector. Their boxes nearly coincide, so the
/// lanes share the potential and the projectors, and no lane is wasted on a row that is shorter than a
/// vector. An instance serves one thread at a time.
/// </summary>
internal abstract class BundleKernel
{
    /// <summary>The largest number of centres in one call.</summary>
    public abstract int Lanes { get; }

    /// <summary>The number of grid points updated so far, summed over steps and centres.</summary>
    public long PointSteps { get; protected set; }

    /// <param name="setup">The stencil, box and order.</param>
    /// <param name="vectorBits">512, 256 or 128.</param>
    public static BundleKernel Create(QuadratureSetup setup, int vectorBits)
    {
        return vectorBits switch
        {
            512 => new BundleLanczos<Floats512, Vector512<float>>(setup),
            256 => new BundleLanczos<Floats256, Vector256<float>>(setup),
            128 => new BundleLanczos<Floats128, Vector128<float>>(setup),
            _ => throw new ArgumentOutOfRangeException(nameof(vectorBits)),
        };
    }

    /// <summary>What <see cref="LanczosKernel.Run(PotentialField, Int3)"/> gives for each centre.</summary>
    public abstract JacobiMatrix[] Run(PotentialField potential, IReadOnlyList<Int3> centres);

    /// <summary>
    /// What <see cref="VectorKernel.Expand"/> gives from the grid point at each centre, indexed by centre,
    /// then function, then offset. Returns null if the spectrum passes the functions' bounds.
    /// </summary>
    public abstract double[][][]? Expand(
        PotentialField potential,
        IReadOnlyList<Int3> centres,
        IReadOnlyList<ChebyshevSeries> functions,
        IReadOnlyList<Int3> offsets
    );
}
