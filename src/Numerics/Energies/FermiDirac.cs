namespace Dft.Numerics.Energies;

/// <summary>
/// The statistics of one state of energy ε, at a Fermi level μ and a smearing σ = kT (the paper, §2.6).
/// No function here includes the factor of two for spin.
/// </summary>
internal readonly record struct FermiDirac(double FermiLevel, double Smearing) : IStatistics
{
    /// <summary>The search for μ starts this many smearings beyond each end of the spectrum.</summary>
    private const int SearchMargin = 40;

    /// <summary>One halving of the search's interval for each bit of a double's fraction.</summary>
    private const int Halvings = 52;

    /// <summary>The statistics whose Fermi level gives a set of states a given number of electrons.</summary>
    /// <param name="electrons">That number.</param>
    /// <param name="smearing">σ.</param>
    /// <param name="trace">Sums a function of the energy over the states.</param>
    /// <param name="lowest">The bottom of their spectrum.</param>
    /// <param name="highest">Its top.</param>
    public static FermiDirac WithElectrons(
        double electrons,
        double smearing,
        Func<Func<double, double>, double> trace,
        double lowest,
        double highest
    )
    {
        // Bisection also settles in a band gap, where the count of electrons is flat to rounding.
        double low = lowest - SearchMargin * smearing;
        double high = highest + SearchMargin * smearing;
        for (int halving = 0; halving < Halvings; halving++)
        {
            double middle = (low + high) / 2;
            double count = trace(new FermiDirac(middle, smearing).Occupation);
            if (count < electrons)
                low = middle;
            else
                high = middle;
        }

        return new FermiDirac(low, smearing);
    }

    /// <summary>f = 1 / (1 + exp((ε − μ)/σ)).</summary>
    public double Occupation(double level) => 1 / (1 + Math.Exp((level - FermiLevel) / Smearing));

    public double Importance(double level) => Occupation(level);

    /// <summary>∂f/∂μ = f (1 − f) / σ.</summary>
    public double Susceptibility(double level)
    {
        double occupation = Occupation(level);
        return occupation * (1 - occupation) / Smearing;
    }

    /// <summary>∂f/∂σ = ∂f/∂μ · (ε − μ)/σ.</summary>
    public double SmearingDerivative(double level) => Susceptibility(level) * (level - FermiLevel) / Smearing;

    /// <summary>
    /// ω = −σ ln(1 + exp((μ − ε)/σ)), whose derivative by ε is f. It is written so that the exponential
    /// cannot overflow.
    /// </summary>
    public double GrandPotential(double level)
    {
        double aboveFermiLevel = level - FermiLevel;
        double thermalPart = Smearing * Math.Log(1 + Math.Exp(-Math.Abs(aboveFermiLevel) / Smearing));
        return Math.Min(aboveFermiLevel, 0) - thermalPart;
    }

    /// <summary>s = −f ln f − (1 − f) ln(1 − f), which equals ((ε − μ) f − ω)/σ and −∂ω/∂σ.</summary>
    public double Entropy(double level)
    {
        return ((level - FermiLevel) * Occupation(level) - GrandPotential(level)) / Smearing;
    }
}
