using System.Runtime.Intrinsics;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The Lanczos recurrence βₖ₊₁ vₖ₊₁ = (H − αₖ) vₖ − βₖ vₖ₋₁, with αₖ = ⟨vₖ|H|vₖ⟩, on the Hamiltonian cut to a
/// box around a grid point (the paper, §5.2 and §5.3). An instance owns its work arrays, and serves one
/// thread at a time.
/// </summary>
internal abstract class LanczosKernel(QuadratureSetup setup)
{
    /// <summary>
    /// The recurrence ends early when β falls below this fraction of the kinetic operator's diagonal. The
    /// vectors so far then span every state that the start vector overlaps.
    /// </summary>
    public const double BreakdownThreshold = 1e-5;

    /// <summary>
    /// Adding this to a single-precision vector and subtracting it again rounds the vector's far tail to
    /// zero. The tail would otherwise become denormal, and arithmetic on denormal numbers is slow.
    /// </summary>
    public const float DenormalGuard = 1e-10f;

    /// <summary>The widest SIMD vectors that this processor, or the runtime's settings, allow.</summary>
    public static int WidestVectorBits
    {
        get
        {
            if (Vector512.IsHardwareAccelerated)
                return 512;
            return Vector256.IsHardwareAccelerated ? 256 : 128;
        }
    }

    public QuadratureSetup Setup => setup;

    /// <summary>The number of grid points updated so far, summed over steps.</summary>
    public long PointSteps { get; protected set; }

    /// <summary>Runs the recurrence from the grid point at the centre of the box.</summary>
    public JacobiMatrix Run(PotentialField potential, Int3 centre)
    {
        return Run(potential, centre, VectorEntry.UnitAtCentre);
    }

    /// <summary>
    /// Runs the recurrence from any vector in the box, given by its values at distinct points. The vector is
    /// normalised first.
    /// </summary>
    public abstract JacobiMatrix Run(PotentialField potential, Int3 centre, IReadOnlyList<VectorEntry> start);
}
