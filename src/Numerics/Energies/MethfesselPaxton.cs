using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace Dft.Numerics.Energies;

/// <summary>
/// The ground state's step, smoothed over a width w so that a mesh of k-points can integrate it. The
/// smoothing has no second moment, so energies and forces are the ground state's up to terms in w⁴
/// (Methfessel and Paxton, Phys. Rev. B 40, 3616, 1989, with N = 1). Below, x = (ε − μ)/w.
/// </summary>
internal readonly record struct MethfesselPaxton(double FermiLevel, double Width) : IStatistics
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
    /// <param name="trace">Sums a function of the energy over the states.</param>
    /// <param name="lowest">The bottom of their spectrum.</param>
    /// <param name="highest">Its top.</param>
    public static MethfesselPaxton WithElectrons(
        double electrons,
        double width,
        Func<Func<double, double>, double> trace,
        double lowest,
        double highest
    )
    {
        double GaussianExcess(double mu) => trace(level => GaussianStep((level - mu) / width)) - electrons;
        double Excess(double mu) => trace(new MethfesselPaxton(mu, width).Occupation) - electrons;

        double low = lowest - SearchMargin * width;
        double high = highest + SearchMargin * width;
        double start = Brent.FindRoot(GaussianExcess, low, high, accuracy: 1e-9, maxIterations: 200);
        double excess = Excess(start);
        if (Math.Abs(excess) < CountRounding * electrons)
            return new MethfesselPaxton(start, width);

        for (double distance = SearchStep * width; distance < high - low; distance *= 2)
        {
            foreach (double end in (double[])[start - distance, start + distance])
            {
                if (Excess(end) * excess > 0)
                    continue;

                var (from, to) = (Math.Min(start, end), Math.Max(start, end));
                Brent.TryFindRoot(Excess, from, to, CountRounding * electrons, 100, out double root);
                return new MethfesselPaxton(root, width);
            }
        }

        throw new InvalidOperationException("The states cannot hold the electrons.");
    }

    /// <summary>f = ½ erfc x − x exp(−x²) / 2√π.</summary>
    public double Occupation(double level)
    {
        double x = Reduced(level);
        return GaussianStep(x) - x * Gaussian(x) / 2;
    }

    public double Importance(double level)
    {
        double x = Reduced(level);
        return Math.Min(1, GaussianStep(x) + Math.Abs(x) * Gaussian(x) / 2);
    }

    /// <summary>∂f/∂μ = (3/2 − x²) exp(−x²) / w√π.</summary>
    public double Susceptibility(double level)
    {
        double x = Reduced(level);
        return (1.5 - x * x) * Gaussian(x) / Width;
    }

    /// <summary>Zero, as it is in the ground state.</summary>
    public double SmearingDerivative(double level) => 0;

    /// <summary>ω = w (½ x erfc x − exp(−x²) / 4√π).</summary>
    public double GrandPotential(double level)
    {
        double x = Reduced(level);
        return Width * (x * GaussianStep(x) - Gaussian(x) / 4);
    }

    /// <summary>Zero, as it is in the ground state.</summary>
    public double Entropy(double level) => 0;

    private static double Gaussian(double x) => Math.Exp(-x * x) / Constants.SqrtPi;

    private static double GaussianStep(double x) => SpecialFunctions.Erfc(x) / 2;

    private double Reduced(double level) => (level - FermiLevel) / Width;
}
