using System.Runtime.Intrinsics;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The Lanczos recurrence βₖ₊₁ vₖ₊₁ = (H − αₖ) vₖ − βₖ vₖ₋₁ on the Hamiltonian cut to a box around a point.
/// An instance owns its work arrays, and serves one thread at a time.
/// </summary>
internal abstract class LanczosKernel(QuadratureSetup setup)
{
    /// <summary>A β below this share of the kinetic diagonal means that the start vector has shown all that it holds.</summary>
    public const double Exhausted = 1e-5;

    /// <summary>Adding and removing this rounds away the tail of a single-precision vector that would turn denormal, which is slow.</summary>
    public const float Flush = 1e-10f;

    /// <summary>The widest vectors that this processor, or the runtime's settings, allow.</summary>
    public static int WidestVectorBits => Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;

    public QuadratureSetup Setup => setup;

    /// <summary>The number of grid points updated so far, summed over steps.</summary>
    public long PointSteps { get; protected set; }

    /// <summary>From the grid point at the centre of the box.</summary>
    public JacobiMatrix Run(PotentialField potential, Int3 centre) => Run(potential, centre, [(default, 1)]);

    /// <summary>From any vector in the box, given by its values at distinct offsets from the centre. It is normalised first.</summary>
    public abstract JacobiMatrix Run(PotentialField potential, Int3 centre, IReadOnlyList<(Int3 Offset, double Value)> start);
}
