namespace Dft.Numerics.Quadrature;

/// <summary>An interval of energy that holds every node of every rule in use.</summary>
internal readonly record struct SpectralBounds(double Low, double High)
{
    /// <summary>
    /// A series starts this many hartree below the lowest state. A bound that hugs the spectrum puts the Chebyshev nodes
    /// where the electrons are, so that K steps reach further.
    /// </summary>
    public const double Margin = 0.06;

    /// <summary>A loop that has had to widen its bounds this often is diverging.</summary>
    public const int MostWidenings = 30;

    public double Centre => (High + Low) / 2;

    public double HalfWidth => (High - Low) / 2;

    /// <summary>A guess for potentials up to a height. Projectors act on long waves, so they seldom raise the top.</summary>
    public static SpectralBounds For(QuadratureSetup setup, double lowestLevel, double highestPotential) =>
        new(lowestLevel - Margin, setup.Stencil().LargestEnergy() * 1.005 + highestPotential + 0.25);

    /// <summary>These bounds if they held for some samples. Otherwise, as when a solute binds a state below the band, wider ones.</summary>
    public SpectralBounds WidenedFor(IEnumerable<Sample> samples) => samples.Aggregate(this, (bounds, sample) => new(
        sample.Seen.Low < bounds.Low ? sample.Seen.Low - Margin : bounds.Low, sample.Seen.High > bounds.High ? sample.Seen.High + bounds.HalfWidth / 25 : bounds.High));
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
    /// A function's series under a window that closes at the top degree. Degree acts as distance travelled, so the window
    /// removes the electrons' echo off the walls of the box.
    /// </summary>
    public static ChebyshevSeries Tapered(Func<double, double> function, SpectralBounds bounds, int degree) =>
        new(bounds, [.. Expand(function, bounds, degree + 1).Coefficients.Select((c, n) => c * Window.HalfCosine(n / (degree + 1.0), FlatShare, 1))]);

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

    /// <summary>A function less this series. Outside the bounds, the value at the nearer one.</summary>
    public Func<double, double> Missing(Func<double, double> function) => energy =>
    {
        double x = Math.Clamp((energy - Bounds.Centre) / Bounds.HalfWidth, -1, 1), angle = Math.Acos(x);
        return function(Bounds.Centre + Bounds.HalfWidth * x) - Coefficients.Select((c, n) => c * Math.Cos(n * angle)).Sum();
    };

    public ChebyshevSeries Derivative()
    {
        var slope = new double[Coefficients.Length + 1];
        for (int n = Coefficients.Length - 1; n > 0; n--) slope[n - 1] = slope[n + 1] + 2 * n * Coefficients[n] / Bounds.HalfWidth;
        slope[0] /= 2;
        return this with { Coefficients = [.. slope[..^2]] };
    }
}
