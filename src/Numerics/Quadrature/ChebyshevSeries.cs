namespace Dft.Numerics.Quadrature;

/// <summary>
/// A function of the energy ε as a sum of Chebyshev polynomials, Σ cₙ Tₙ(x), where x = (ε − centre) /
/// half-width runs from −1 to 1 between the bounds (the paper, §5.4). It grows explosively outside them.
/// </summary>
internal sealed record ChebyshevSeries(SpectralBounds Bounds, ImmutableArray<double> Coefficients)
{
    /// <summary>
    /// The share of the degrees that the taper leaves untouched. Against a box of 30 bohr, vacancies in Mg
    /// and Al in boxes of 14 bohr were 11 and 30 meV low at 0.3, and 1 and 3 meV low at 0.55.
    /// </summary>
    private const double UntaperedShare = 0.5;

    /// <summary>The integrals that give the coefficients take at least this many nodes.</summary>
    private const int FewestNodes = 4096;

    /// <summary>They also take at least this many nodes for each coefficient.</summary>
    private const int NodesPerTerm = 16;

    /// <summary>
    /// The first terms of a function's series: cₙ = (2/π) ∫ f(x) Tₙ(x) / √(1 − x²) dx, and half of that for
    /// n = 0. The integrals use the Gauss-Chebyshev rule.
    /// </summary>
    public static ChebyshevSeries Expand(Func<double, double> function, SpectralBounds bounds, int terms)
    {
        int nodes = Math.Max(FewestNodes, NodesPerTerm * terms);
        var coefficients = new double[terms];
        for (int node = 0; node < nodes; node++)
        {
            double x = Math.Cos(Math.PI * (node + 0.5) / nodes);
            double weightedValue = function(bounds.Centre + bounds.HalfWidth * x) / nodes;

            // Tₙ₊₁ = 2x Tₙ − Tₙ₋₁, from T₀ = 1 and T₋₁ = T₁ = x.
            double current = 1;
            double previous = x;
            for (int n = 0; n < terms; n++)
            {
                coefficients[n] += (n == 0 ? 1 : 2) * weightedValue * current;
                double next = 2 * x * current - previous;
                previous = current;
                current = next;
            }
        }

        return new ChebyshevSeries(bounds, [.. coefficients]);
    }

    /// <summary>
    /// A function's series, with its coefficients multiplied by a window that falls to zero at the top
    /// degree. The term of degree n carries an electron a distance proportional to n, so this taper removes
    /// the electrons that return from the walls of the box (docs/method.md, "Gauss spectral quadrature").
    /// </summary>
    public static ChebyshevSeries Tapered(
        Func<double, double> function,
        SpectralBounds bounds,
        int degree,
        double untaperedShare = UntaperedShare
    )
    {
        double[] coefficients = [.. Expand(function, bounds, degree + 1).Coefficients];
        for (int n = 0; n <= degree; n++)
            coefficients[n] *= Window.HalfCosine(n / (degree + 1.0), untaperedShare, 1);
        return new ChebyshevSeries(bounds, [.. coefficients]);
    }

    /// <summary>The number of terms in the longest of some series.</summary>
    public static int MostTerms(IEnumerable<ChebyshevSeries> functions)
    {
        return functions.Max(function => function.Coefficients.Length);
    }

    /// <summary>cₙ, which is zero past the end of the series.</summary>
    public double Coefficient(int n) => n < Coefficients.Length ? Coefficients[n] : 0;

    /// <summary>
    /// The part of a function that this series misses: the function minus the series. Outside the bounds it
    /// takes its value at the nearer bound.
    /// </summary>
    public Func<double, double> Missing(Func<double, double> function)
    {
        return energy =>
        {
            double x = Math.Clamp((energy - Bounds.Centre) / Bounds.HalfWidth, -1, 1);
            return function(Bounds.Centre + Bounds.HalfWidth * x) - SumAt(x);
        };
    }

    /// <summary>
    /// The derivative by the energy, which has one term fewer. Its coefficients follow downwards from
    /// c′ₙ₋₁ = c′ₙ₊₁ + 2n cₙ / half-width, with c′₀ halved (Press et al., Numerical Recipes, chapter 5).
    /// </summary>
    public ChebyshevSeries Derivative()
    {
        // The last two entries stay zero, and start the recurrence.
        var derivative = new double[Coefficients.Length + 1];
        for (int n = Coefficients.Length - 1; n > 0; n--)
            derivative[n - 1] = derivative[n + 1] + 2 * n * Coefficients[n] / Bounds.HalfWidth;
        derivative[0] /= 2;
        return this with { Coefficients = [.. derivative[..^2]] };
    }

    /// <summary>Σ cₙ Tₙ(x), with Tₙ(cos θ) = cos nθ.</summary>
    private double SumAt(double x)
    {
        double angle = Math.Acos(x);
        double sum = 0;
        for (int n = 0; n < Coefficients.Length; n++)
            sum += Coefficients[n] * Math.Cos(n * angle);
        return sum;
    }
}
