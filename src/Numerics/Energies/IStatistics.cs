namespace Dft.Numerics.Energies;

/// <summary>
/// How one state of energy ε is filled, at a Fermi level μ. No function here includes the factor of two for
/// spin.
/// </summary>
internal interface IStatistics
{
    double FermiLevel { get; }

    /// <summary>f(ε).</summary>
    double Occupation(double level);

    /// <summary>
    /// How much a state matters, from 0 to 1. Where f can be negative, this is a bound on its size.
    /// </summary>
    double Importance(double level);

    /// <summary>∂f/∂μ.</summary>
    double Susceptibility(double level);

    /// <summary>∂f/∂σ, with σ = kT.</summary>
    double SmearingDerivative(double level);

    /// <summary>ω(ε), whose derivative is f, and which vanishes far above μ.</summary>
    double GrandPotential(double level);

    /// <summary>s(ε) = −∂ω/∂σ.</summary>
    double Entropy(double level);
}
