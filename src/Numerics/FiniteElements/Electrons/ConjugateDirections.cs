using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>
/// The two steps of <see cref="ConjugateGradients"/> that treat each orbital on its own: choosing a search
/// direction d, and moving along it. Both work on a block of four orbitals, whose levels are ε.
/// </summary>
internal static class ConjugateDirections
{
    /// <summary>The least depth in the preconditioner, in hartree: that of the highest orbital.</summary>
    private const double LeastDepth = 0.3;

    /// <summary>
    /// No orbital turns further in a step, in radians, so that two cannot fall into the same state.
    /// </summary>
    private const double LargestAngle = 0.7;

    /// <summary>
    /// Makes the direction the preconditioned residual, plus as much of the last direction as makes the two
    /// conjugate under H − ε. The preconditioner is 1/(T + depth), where an orbital's depth is how far its
    /// level lies below the highest, plus <see cref="LeastDepth"/>.
    /// </summary>
    /// <param name="residual">The residual, which is overwritten.</param>
    /// <param name="level">ε.</param>
    /// <param name="highestLevel">The highest level of all the blocks.</param>
    /// <param name="kinetic">T, the kinetic energy of each basis function.</param>
    /// <param name="direction">The last direction, which the new one replaces.</param>
    /// <param name="directionImage">H times the last direction.</param>
    /// <returns>The squared norm of each residual.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector256<double> Update(
        Complex4[] residual,
        Vector256<double> level,
        double highestLevel,
        double[] kinetic,
        Complex4[] direction,
        Complex4[] directionImage
    )
    {
        Vector256<double> depth = Vector256.Create(highestLevel + LeastDepth) - level;
        Vector256<double> squaredResidual = default;

        // ⟨z|H − ε|d⟩ for the preconditioned residual z, and ⟨d|H − ε|d⟩.
        Vector256<double> coupling = default;
        Vector256<double> curvature = default;
        for (int i = 0; i < residual.Length; i++)
        {
            squaredResidual += residual[i].MagnitudeSquared;
            residual[i] = Vector256<double>.One / (depth + Vector256.Create(kinetic[i])) * residual[i];
            Complex4 shiftedImage = directionImage[i].Plus(-level, direction[i]);
            coupling += residual[i].Dot(shiftedImage);
            curvature += direction[i].Dot(shiftedImage);
        }

        // Without a positive curvature, as on the first step, the last direction is forgotten.
        var isConvex = Vector256.GreaterThan(curvature, default);
        var shareOfLast = Vector256.ConditionalSelect(isConvex, -coupling / curvature, default);
        for (int i = 0; i < residual.Length; i++)
            direction[i] = residual[i].Plus(shareOfLast, direction[i]);
        return squaredResidual;
    }

    /// <summary>
    /// Moves each orbital x to the lowest energy on the circle cos θ x + sin θ d/|d|, and keeps its image H x
    /// up to date. The direction must be orthogonal to x. The result is not normalised.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Descend(
        Complex4[] x,
        Complex4[] image,
        Vector256<double> level,
        Complex4[] direction,
        Complex4[] directionImage
    )
    {
        // ⟨d|d⟩, ⟨d|H|d⟩ and Re ⟨d|H|x⟩.
        Vector256<double> squaredNorm = default;
        Vector256<double> energy = default;
        Vector256<double> coupling = default;
        for (int i = 0; i < x.Length; i++)
        {
            squaredNorm += direction[i].MagnitudeSquared;
            energy += direction[i].Dot(directionImage[i]);
            coupling += direction[i].Dot(image[i]);
        }

        var step = Vector256.Create(
            StepLength(squaredNorm[0], energy[0], coupling[0], level[0]),
            StepLength(squaredNorm[1], energy[1], coupling[1], level[1]),
            StepLength(squaredNorm[2], energy[2], coupling[2], level[2]),
            StepLength(squaredNorm[3], energy[3], coupling[3], level[3])
        );
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = x[i].Plus(step, direction[i]);
            image[i] = image[i].Plus(step, directionImage[i]);
        }
    }

    /// <summary>
    /// The multiple of d to add, which is tan θ / |d|. For a unit direction, the lowest point has
    /// tan 2θ = −2 ⟨d|H|x⟩ / (⟨d|H|d⟩ − ε).
    /// </summary>
    private static double StepLength(double squaredNorm, double energy, double coupling, double level)
    {
        if (!(squaredNorm > 0))
            return 0;

        double norm = Math.Sqrt(squaredNorm);
        double angle = Math.Atan2(-2 * coupling / norm, energy / squaredNorm - level) / 2;
        return Math.Tan(Math.Clamp(angle, -LargestAngle, LargestAngle)) / norm;
    }
}
