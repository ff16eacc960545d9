namespace Dft.Numerics.Quadrature;

/// <summary>The rules that Chebyshev's recurrence has in both the box kernel and the bundle kernel.</summary>
internal static class ChebyshevRecurrence
{
    /// <summary>The number of terms to sum: those of the longest series, up to the setup's degree.</summary>
    public static int Terms(QuadratureSetup setup, IReadOnlyList<ChebyshevSeries> functions)
    {
        return Math.Min(setup.Degree + 1, ChebyshevSeries.MostTerms(functions));
    }

    /// <summary>
    /// The factor on H − centre in the step from Tₙ to Tₙ₊₁. With x = (H − centre) / half-width, the first
    /// step is T₁ = x T₀, and the others are Tₙ₊₁ = 2x Tₙ − Tₙ₋₁.
    /// </summary>
    public static double StepScale(int n, SpectralBounds bounds) => (n == 0 ? 1 : 2) / bounds.HalfWidth;

    /// <summary>
    /// Whether |Tₙ v|², for a unit vector v, is what a spectrum within the bounds would give. There
    /// |Tₙ| ≤ 1, and outside it grows exponentially. A square that is not a number fails too.
    /// </summary>
    public static bool IsBounded(double square) => square < 2;
}
