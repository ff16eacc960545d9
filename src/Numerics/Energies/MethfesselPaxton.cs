using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace Dft.Numerics.Energies;

/// <summary>
/// The ground state's step, smoothed over a width w so that a mesh of k-points or a polynomial can follow it
/// (Methfessel and Paxton, Phys. Rev. B 40, 3616, 1989). At order N the smoothing has no moments up to the
/// power 2N + 1, so energies and forces are the ground state's up to terms in w²ᴺ⁺². Below, x = (ε − μ)/w,
/// Hₙ is a Hermite polynomial, and Aₙ = (−1)ⁿ / n! 4ⁿ √π.
/// </summary>
internal readonly record struct MethfesselPaxton(double FermiLevel, double Width, int Order) : IStatistics
{
    /// <summary>The search for μ starts this many widths beyond each end of the spectrum.</summary>
    private const int SearchMargin = 8;

    /// <summary>It then moves from the Gaussian's μ in steps of this many widths.</summary>
    private const double SearchStep = 0.02;

    /// <summary>A count that errs by less than this share of the electrons is exact.</summary>
    private const double CountRounding = 1e-13;

    /// <summary>
    /// The statistics that give a set of states a given number of electrons. Since f passes 0 and 1, a gap
    /// has a false Fermi level near each of its edges. The true one is that nearest to the level of a plain
    /// Gaussian smearing (dos Santos and Marzari, Phys. Rev. B 107, 195122, 2023).
    /// </summary>
    /// <param name="electrons">That number.</param>
    /// <param name="width">w.</param>
    /// <param name="order">N.</param>
    /// <param name="trace">Sums a function of the energy over the states.</param>
    /// <param name="lowest">The bottom of their spectrum.</param>
    /// <param name="highest">Its top.</param>
    public static MethfesselPaxton WithElectrons(
        double electrons,
        double width,
        int order,
        Func<Func<double, double>, double> trace,
        double lowest,
        double highest
    )
    {
        double GaussianExcess(double mu) => trace(level => GaussianStep((level - mu) / width)) - electrons;
        MethfesselPaxton At(double mu) => new(mu, width, order);
        double Excess(double mu) => trace(At(mu).Occupation) - electrons;

        double low = lowest - SearchMargin * width;
        double high = highest + SearchMargin * width;
        double start = Brent.FindRoot(GaussianExcess, low, high, accuracy: 1e-9, maxIterations: 200);
        double excess = Excess(start);
        if (Math.Abs(excess) < CountRounding * electrons)
            return At(start);

        for (double distance = SearchStep * width; distance < high - low; distance *= 2)
        {
            foreach (double end in (double[])[start - distance, start + distance])
            {
                if (Excess(end) * excess > 0)
                    continue;

                var (from, to) = (Math.Min(start, end), Math.Max(start, end));
                if (Brent.TryFindRoot(Excess, from, to, CountRounding * electrons, 100, out double root))
                    return At(root);

                // Rounding can keep Brent's method from its tolerance, and bisection cannot fail.
                return At(Bisect(Excess, from, to));
            }
        }

        throw new InvalidOperationException("The states cannot hold the electrons.");
    }

    /// <summary>The number of widths above μ from which the occupation is under 10⁻⁷.</summary>
    public static double Reach(int order) => 3.9 + 0.2 * order;

    /// <summary>f = ½ erfc x + Σ Aₙ H₂ₙ₋₁(x) exp(−x²), for n from 1 to N.</summary>
    public double Occupation(double level)
    {
        double x = Reduced(level);
        double sum = GaussianStep(x);
        for (int n = 1; n <= Order; n++)
            sum += Term(n, 2 * n - 1, x);

        return sum;
    }

    /// <summary>The terms of f oscillate. This takes each at its size between two of its zeros.</summary>
    public double Importance(double level)
    {
        double x = Reduced(level);
        double sum = GaussianStep(x);
        for (int n = 1; n <= Order; n++)
            sum += Math.Abs(Term(n, 2 * n - 1, x));

        return Math.Min(1, sum);
    }

    /// <summary>∂f/∂μ = Σ Aₙ H₂ₙ(x) exp(−x²) / w, for n from 0 to N.</summary>
    public double Susceptibility(double level)
    {
        double x = Reduced(level);
        double sum = 0;
        for (int n = 0; n <= Order; n++)
            sum += Term(n, 2 * n, x);

        return sum / Width;
    }

    /// <summary>Zero, as it is in the ground state.</summary>
    public double SmearingDerivative(double level) => 0;

    /// <summary>ω = w (x f − ½ A_N H₂N(x) exp(−x²)).</summary>
    public double GrandPotential(double level)
    {
        double x = Reduced(level);
        return Width * (x * Occupation(level) - Term(Order, 2 * Order, x) / 2);
    }

    /// <summary>Zero, as it is in the ground state.</summary>
    public double Entropy(double level) => 0;

    /// <summary>Aₙ Hₘ(x) exp(−x²), by the recurrence Hₘ₊₁ = 2x Hₘ − 2m Hₘ₋₁.</summary>
    private static double Term(int n, int degree, double x)
    {
        double current = Gaussian(x);
        for (int factor = 1; factor <= n; factor++)
            current /= -4 * factor;

        double previous = 0;
        for (int m = 0; m < degree; m++)
            (previous, current) = (current, 2 * x * current - 2 * m * previous);

        return current;
    }

    /// <summary>A root of a function whose signs differ at two points, to the last bit.</summary>
    private static double Bisect(Func<double, double> function, double from, double to)
    {
        bool startsNegative = function(from) < 0;
        for (double middle = (from + to) / 2; middle > from && middle < to; middle = (from + to) / 2)
        {
            if (function(middle) < 0 == startsNegative)
                from = middle;
            else
                to = middle;
        }

        return from;
    }

    private static double Gaussian(double x) => Math.Exp(-x * x) / Constants.SqrtPi;

    private static double GaussianStep(double x) => SpecialFunctions.Erfc(x) / 2;

    private double Reduced(double level) => (level - FermiLevel) / Width;
}
