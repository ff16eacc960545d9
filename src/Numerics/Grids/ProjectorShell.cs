namespace Dft.Numerics.Grids;

/// <summary>
/// The 2l + 1 projectors of a <see cref="ProjectorSet"/> that share a radial part β(r). Inside the set's
/// sphere, β(r)/rˡ = (1 − x)² Σ cₙ Tₙ(2x − 1), where x = r²/Radius² and Tₙ is a Chebyshev polynomial.
/// </summary>
/// <param name="AngularMomentum">l.</param>
/// <param name="Energy">e, the strength of each term e |p⟩⟨p| of the potential.</param>
/// <param name="Coefficients">cₙ, from n = 0.</param>
internal sealed record ProjectorShell(int AngularMomentum, double Energy, ImmutableArray<double> Coefficients)
{
    /// <summary>The number of projectors, 2l + 1.</summary>
    public int Multiplicity => 2 * AngularMomentum + 1;

    /// <summary>β(r)/rˡ, and its derivative by x.</summary>
    public (double Value, double Slope) At(double x)
    {
        // The recurrence Tₙ₊₁ = 2t Tₙ − Tₙ₋₁ and its derivative by t start from T₀ = 1 and T₋₁ = t.
        double t = 2 * x - 1;
        double current = 1;
        double previous = t;
        double currentSlope = 0;
        double previousSlope = 1;

        double series = 0;
        double seriesSlope = 0;
        foreach (double coefficient in Coefficients)
        {
            series += coefficient * current;
            seriesSlope += 2 * coefficient * currentSlope;

            double next = 2 * t * current - previous;
            double nextSlope = 2 * current + 2 * t * currentSlope - previousSlope;
            previous = current;
            current = next;
            previousSlope = currentSlope;
            currentSlope = nextSlope;
        }

        double value = (1 - x) * (1 - x) * series;
        double slope = (1 - x) * ((1 - x) * seriesSlope - 2 * series);
        return (value, slope);
    }
}
