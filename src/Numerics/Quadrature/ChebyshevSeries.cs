using Dft.Numerics.Energies;

namespace Dft.Numerics.Quadrature;

/// <summary>An interval of energy that holds every node of every rule in use.</summary>
internal readonly record struct SpectralBounds(double Low, double High)
{
    public double Centre => (High + Low) / 2;

    public double HalfWidth => (High - Low) / 2;
}

/// <summary>Σ cₙ Tₙ((ε − centre) / halfWidth). It grows explosively outside its bounds.</summary>
internal sealed record ChebyshevSeries(SpectralBounds Bounds, ImmutableArray<double> Coefficients)
{
    /// <summary>
    /// The share of the degree that the taper leaves untouched. Against a box of 30 bohr, vacancies in Mg and Al in boxes of
    /// 14 bohr were 11 and 30 meV low at 0.3, and 1 and 3 meV low at 0.55.
    /// </summary>
    private const double FlatShare = 0.5;

    /// <summary>
    /// The occupation that a K-point Gauss rule integrates: the derivative of the grand potential's series to degree 2K − 1,
    /// under a window that closes at the top degree. Degree acts as distance travelled, so the window removes the
    /// electrons' echo off the walls of the box. Taking the derivative keeps density and energy consistent.
    /// </summary>
    public static ChebyshevSeries TaperedOccupation(FermiDirac statistics, SpectralBounds bounds, int order)
    {
        var series = Expand(statistics.GrandPotential, bounds, 2 * order);
        return (series with { Coefficients = [.. series.Coefficients.Select((c, n) => c * Window.HalfCosine(n / (2.0 * order), FlatShare, 1))] }).Derivative();
    }

    public static ChebyshevSeries Expand(Func<double, double> function, SpectralBounds bounds, int terms)
    {
        int nodes = Math.Max(4096, 16 * terms);
        var coefficients = new double[terms];
        for (int j = 0; j < nodes; j++)
        {
            double x = Math.Cos(Math.PI * (j + 0.5) / nodes), value = function(bounds.Centre + bounds.HalfWidth * x) / nodes;
            double current = 1, previous = x;
            for (int n = 0; n < terms; n++)
            {
                coefficients[n] += (n == 0 ? 1 : 2) * value * current;
                (previous, current) = (current, 2 * x * current - previous);
            }
        }

        return new(bounds, [.. coefficients]);
    }

    public double At(double energy) =>
        Coefficients.Select((c, n) => c * Math.Cos(n * Math.Acos((energy - Bounds.Centre) / Bounds.HalfWidth))).Sum();

    public ChebyshevSeries Derivative()
    {
        var slope = new double[Coefficients.Length + 1];
        for (int n = Coefficients.Length - 1; n > 0; n--) slope[n - 1] = slope[n + 1] + 2 * n * Coefficients[n] / Bounds.HalfWidth;
        slope[0] /= 2;
        return this with { Coefficients = [.. slope[..^2]] };
    }
}
