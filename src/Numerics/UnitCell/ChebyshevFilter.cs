using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dft.Numerics.UnitCell;

/// <summary>
/// Multiplies orbitals by the Chebyshev polynomial Tₙ(H), with H scaled so that the unwanted part of the
/// spectrum lies in [−1, 1]. The wanted states lie below it, where Tₙ grows fast (the paper, §3.1).
/// </summary>
/// <remarks>
/// The recurrence runs on residuals (docs/method.md, "The unit cell"). For an orbital x with Rayleigh
/// quotient λ and residual R = (H − λ) x,
/// <code>
///     Tₖ(H) x = Tₖ(λ) x + rₖ,    where    rₖ₊₁ = 2H rₖ − rₖ₋₁ + 2Tₖ(λ) R.
/// </code>
/// The correction rₖ vanishes with R, whatever operator stands for H in the recurrence. So S H S is used,
/// with a diagonal S that caps the kinetic energy. That narrows the spectrum tenfold, and the degree that is
/// needed falls with the square root of the spectrum's width.
/// </remarks>
internal sealed class ChebyshevFilter
{
    /// <summary>The number of scratch blocks that <see cref="Apply"/> needs.</summary>
    public const int ScratchBlocks = 3;

    /// <summary>The degree that is enough if the spectrum is about as wide as the cap.</summary>
    private const int LeastDegree = 6;

    private const int MostDegree = 12;

    /// <summary>
    /// An empty orbital is filtered until its residual is under this, in hartree. Empty orbitals keep the
    /// unwanted spectrum away from the full ones, and are where a state that is still missing first appears.
    /// </summary>
    private const double RoughResidual = 0.01;

    /// <summary>The cap is this multiple of the range of the wanted energies, plus a margin.</summary>
    private const double CapPerEnergyRange = 3;

    /// <summary>That margin, in hartree.</summary>
    private const double CapMargin = 0.5;

    /// <summary>The unwanted spectrum starts this share of the cap above the highest level.</summary>
    private const double GapPerCap = 0.02;

    private readonly IHamiltonian hamiltonian;
    private readonly double[] kinetic;

    /// <summary>The diagonal of S.</summary>
    private readonly double[] scaling;

    /// <summary>S scales H about this energy: the recurrence uses S (H − shift) S + shift.</summary>
    private readonly double shift;

    /// <summary>The middle of the unwanted spectrum.</summary>
    private readonly double centre;

    /// <summary>Half the width of the unwanted spectrum.</summary>
    private readonly double halfWidth;

    private readonly int degree;

    /// <param name="hamiltonian">H.</param>
    /// <param name="lowest">The lowest level of the subspace.</param>
    /// <param name="highest">Its highest level.</param>
    public ChebyshevFilter(IHamiltonian hamiltonian, double lowest, double highest)
    {
        this.hamiltonian = hamiltonian;
        kinetic = hamiltonian.Kinetic;
        shift = (lowest + highest) / 2;

        double energyRange = highest - Math.Min(lowest, hamiltonian.LowestPotential);
        double cap = CapPerEnergyRange * energyRange + CapMargin;
        scaling = Array.ConvertAll(kinetic, energy => energy > cap ? Math.Sqrt(cap / energy) : 1);

        double unwantedBottom = highest + GapPerCap * cap;
        double unwantedTop = hamiltonian.Ceiling(cap, highest);
        centre = (unwantedTop + unwantedBottom) / 2;
        halfWidth = (unwantedTop - unwantedBottom) / 2;

        // Strong projectors widen the spectrum, and the same gain then takes more steps.
        int neededDegree = (int)Math.Round(LeastDegree * Math.Sqrt(2 * halfWidth / cap));
        degree = Math.Clamp(neededDegree, LeastDegree, MostDegree);
    }

    /// <summary>Filters a block of four normalised orbitals.</summary>
    /// <param name="x">The orbitals.</param>
    /// <param name="weights">The weight of each in the returned error.</param>
    /// <param name="negligible">
    /// If the error is below this, and every orbital is roughly right, they are copied unfiltered.
    /// </param>
    /// <param name="result">Receives the filtered orbitals, which are not normalised.</param>
    /// <param name="image">Receives H times the result.</param>
    /// <param name="scratch"><see cref="ScratchBlocks"/> blocks, which are overwritten.</param>
    /// <returns>The error before filtering: Σ weight · |R|².</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Apply(
        Complex4[] x,
        Vector256<double> weights,
        double negligible,
        Complex4[] result,
        Complex4[] image,
        IReadOnlyList<Complex4[]> scratch
    )
    {
        Complex4[] residual = scratch[0];
        Complex4[] current = scratch[1];
        Complex4[] previous = scratch[2];

        // The recurrence starts from r₀ = 0 and r₁ = R, where R is scaled as H is.
        hamiltonian.Apply(x, image);
        Vector256<double> level = RayleighQuotient(x, image);
        Vector256<double> squaredResidual = default;
        for (int i = 0; i < x.Length; i++)
        {
            Complex4 unscaled = image[i].Plus(-level, x[i]);
            squaredResidual += unscaled.MagnitudeSquared;
            Complex4 scaled = scaling[i] / halfWidth * unscaled;
            residual[i] = scaled;
            current[i] = scaled;
            previous[i] = default;
        }

        double error = Vector256.Dot(weights, squaredResidual);
        bool areRoughlyRight = Vector256.LessThanAll(
            squaredResidual,
            Vector256.Create(RoughResidual * RoughResidual)
        );
        if (error < negligible && areRoughlyRight)
        {
            x.CopyTo(result, 0);
            return error;
        }

        // The gain is Tₖ(λ). With λ at or below −1 it cannot vanish.
        Vector256<double> scaledLevel = (level - Vector256.Create(centre)) / halfWidth;
        scaledLevel = Vector256.Min(scaledLevel, -Vector256<double>.One);
        Vector256<double> gain = scaledLevel;
        Vector256<double> previousGain = Vector256<double>.One;
        for (int k = 1; k < degree; k++)
        {
            Vector256<double> twiceGain = gain + gain;
            Recur(current, previous, twiceGain, residual, work: result);
            (previous, current) = (current, previous);

            Vector256<double> nextGain = scaledLevel * twiceGain - previousGain;
            previousGain = gain;
            gain = nextGain;
        }

        // Tₙ(H) x / Tₙ(λ) = x + S rₙ / Tₙ(λ).
        Vector256<double> inverseGain = Vector256<double>.One / gain;
        for (int i = 0; i < x.Length; i++)
            result[i] = x[i].Plus(scaling[i] * inverseGain, current[i]);
        hamiltonian.Apply(result, image);
        return error;
    }

    /// <summary>λ = ⟨x|H|x⟩, for four normalised orbitals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> RayleighQuotient(Complex4[] x, Complex4[] image)
    {
        Vector256<double> level = default;
        for (int i = 0; i < x.Length; i++)
            level += x[i].Re * image[i].Re + x[i].Im * image[i].Im;
        return level;
    }

    /// <summary>Overwrites rₖ₋₁, which is <paramref name="previous"/>, with rₖ₊₁.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Recur(
        Complex4[] current,
        Complex4[] previous,
        Vector256<double> twiceGain,
        Complex4[] residual,
        Complex4[] work
    )
    {
        for (int i = 0; i < work.Length; i++)
            work[i] = scaling[i] * current[i];
        hamiltonian.MultiplyByRest(work, shift);

        double factor = 2 / halfWidth;
        for (int i = 0; i < work.Length; i++)
        {
            double s = scaling[i];
            double diagonal = s * s * kinetic[i] + shift - centre;
            Complex4 next = factor * s * work[i] - previous[i];
            next = next.Plus(factor * diagonal, current[i]);
            previous[i] = next.Plus(twiceGain, residual[i]);
        }
    }
}
