using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dft.Numerics.UnitCell;

/// <summary>
/// Multiplies orbitals by Tₙ(H), with H scaled so that the unwanted spectrum lies in [−1, 1].
/// For an orbital x with Rayleigh quotient λ and residual R = (H − λ)x, Tₖ(H)x = Tₖ(λ)x + rₖ, where
/// rₖ₊₁ = 2H rₖ − rₖ₋₁ + 2Tₖ(λ) R. The correction vanishes with R whatever operator the recurrence uses. So it uses
/// S H S, with a diagonal S that caps the kinetic energy: the spectrum narrows tenfold, and the degree falls with its root.
/// </summary>
internal sealed class ChebyshevFilter
{
    private const int Degree = 6;

    private readonly IHamiltonian hamiltonian;
    private readonly double[] kinetic;
    private readonly double[] scaling;
    private readonly double shift;
    private readonly double centre;
    private readonly double halfWidth;

    /// <param name="hamiltonian">H.</param>
    /// <param name="lowest">The lowest level of the subspace.</param>
    /// <param name="highest">Its highest level.</param>
    public ChebyshevFilter(IHamiltonian hamiltonian, double lowest, double highest)
    {
        (this.hamiltonian, kinetic) = (hamiltonian, hamiltonian.Kinetic);
        shift = (lowest + highest) / 2;
        double cap = 3 * (highest - Math.Min(lowest, hamiltonian.LowestPotential)) + 0.5;
        scaling = Array.ConvertAll(kinetic, energy => energy > cap ? Math.Sqrt(cap / energy) : 1);
        double low = highest + 0.02 * cap, high = hamiltonian.Ceiling(cap, highest);
        (centre, halfWidth) = ((high + low) / 2, (high - low) / 2);
    }

    /// <summary>result = H x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyHamiltonian(Complex4[] x, Complex4[] result)
    {
        x.CopyTo(result, 0);
        hamiltonian.MultiplyByRest(result, 0);
        for (int i = 0; i < x.Length; i++) result[i] = result[i].Plus(Vector256.Create(kinetic[i]), x[i]);
    }

    /// <summary>
    /// Filters four unit orbitals into <paramref name="result"/>, whose image under H it also gives. Returns the weighted sum of
    /// the squares of their residuals beforehand. If that is negligible, they are left as they are.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Apply(Complex4[] x, Vector256<double> weights, double negligible, Complex4[] result, Complex4[] image, IReadOnlyList<Complex4[]> scratch)
    {
        Complex4[] residual = scratch[0], current = scratch[1], previous = scratch[2];
        ApplyHamiltonian(x, image);
        Vector256<double> level = default, squares = default;
        for (int i = 0; i < x.Length; i++) level += x[i].Re * image[i].Re + x[i].Im * image[i].Im;
        for (int i = 0; i < x.Length; i++)
        {
            var r = image[i].Plus(-level, x[i]);
            squares += r.MagnitudeSquared;
            current[i] = residual[i] = scaling[i] / halfWidth * r;
            previous[i] = default;
        }

        double error = Vector256.Dot(weights, squares);
        if (error < negligible)
        {
            x.CopyTo(result, 0);
            return error;
        }

        var scaledLevel = Vector256.Min((level - Vector256.Create(centre)) / halfWidth, -Vector256<double>.One);
        Vector256<double> gain = scaledLevel, lastGain = Vector256<double>.One;
        double twice = 2 / halfWidth;
        for (int k = 1; k < Degree; k++)
        {
            for (int i = 0; i < x.Length; i++) result[i] = scaling[i] * current[i];
            hamiltonian.MultiplyByRest(result, shift);
            var source = gain + gain;
            for (int i = 0; i < x.Length; i++)
            {
                double s = scaling[i], diagonal = s * s * kinetic[i] + shift - centre;
                previous[i] = (twice * s * result[i] - previous[i]).Plus(Vector256.Create(twice * diagonal), current[i]).Plus(source, residual[i]);
            }

            (previous, current) = (current, previous);
            (lastGain, gain) = (gain, scaledLevel * source - lastGain);
        }

        var inverseGain = Vector256<double>.One / gain;
        for (int i = 0; i < x.Length; i++) result[i] = x[i].Plus(scaling[i] * inverseGain, current[i]);
        ApplyHamiltonian(result, image);
        return error;
    }
}
