using Dft.Numerics.Quadrature;

namespace Dft.Numerics.FullResolution;

/// <summary>What an iteration at full resolution starts from.</summary>
/// <param name="Potential">The local effective potential.</param>
/// <param name="FermiLevel">The level to which its states are filled.</param>
/// <param name="Bounds">They are thought to contain its spectrum.</param>
internal sealed record SampledInput(double[] Potential, double FermiLevel, SpectralBounds Bounds);

/// <summary>What an iteration at full resolution finds.</summary>
/// <param name="Input">What it started from, with bounds that held.</param>
/// <param name="Density">The density, made neutral.</param>
/// <param name="FermiShift">The change of the Fermi level that made it so.</param>
/// <param name="GrandPotential">Σ ω(ε) over all states.</param>
/// <param name="Entropy">Of all states, in units of Boltzmann's constant.</param>
internal sealed record SampledState(
    SampledInput Input,
    double[] Density,
    double FermiShift,
    double GrandPotential,
    double Entropy
)
{
    public double FermiLevel => Input.FermiLevel + FermiShift;

    /// <summary>
    /// The states that give the density. Forces and stress are not stationary in μ, so their states must be
    /// filled to this level, and not to the input's.
    /// </summary>
    public SampledInput Neutral => Input with { FermiLevel = FermiLevel };
}
