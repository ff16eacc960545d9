namespace Dft.Numerics.Energies;

/// <summary>The statistics of one state at a Fermi level μ and a smearing σ = kT.</summary>
internal readonly record struct FermiDirac(double FermiLevel, double Smearing)
{
    /// <summary>The statistics under which a trace over states between two levels counts some electrons.</summary>
    public static FermiDirac Holding(double electrons, double smearing, Func<Func<double, double>, double> trace, double lowest, double highest)
    {
        // By bisection, which also settles in a gap, where the count is flat to rounding.
        double low = lowest - 40 * smearing, high = highest + 40 * smearing;
        for (int halving = 0; halving < 52; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = trace(new FermiDirac(middle, smearing).Occupation) < electrons ? (middle, high) : (low, middle);
        }

        return new(low, smearing);
    }

    /// <summary>f = 1 / (1 + exp((ε − μ)/σ)).</summary>
    public double Occupation(double level) => 1 / (1 + Math.Exp((level - FermiLevel) / Smearing));

    /// <summary>∂f/∂μ = f (1 − f) / σ.</summary>
    public double Susceptibility(double level) => Occupation(level) * (1 - Occupation(level)) / Smearing;

    /// <summary>∂f/∂σ.</summary>
    public double SmearingDerivative(double level) => Susceptibility(level) * (level - FermiLevel) / Smearing;

    /// <summary>ω = −σ ln(1 + exp((μ − ε)/σ)), whose derivative by ε is f.</summary>
    public double GrandPotential(double level) =>
        Math.Min(level - FermiLevel, 0) - Smearing * Math.Log(1 + Math.Exp(-Math.Abs(level - FermiLevel) / Smearing));

    /// <summary>s = −f ln f − (1 − f) ln(1 − f).</summary>
    public double Entropy(double level) => ((level - FermiLevel) * Occupation(level) - GrandPotential(level)) / Smearing;
}
