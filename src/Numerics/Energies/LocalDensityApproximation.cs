namespace Dft.Numerics.Energies;

/// <summary>
/// E = ∫ ρ (εx + εc), with Dirac's exchange εx and the correlation εc of Perdew and Wang,
/// Phys. Rev. B 45, 13244 (1992):
/// <code>
/// εc = −2A (1 + α₁ rs) ln(1 + 1 / 2AQ),      Q = β₁ rs^(1/2) + β₂ rs + β₃ rs^(3/2) + β₄ rs²
/// </code>
/// Here rs = (3/4πρ)^⅓ is the radius of the sphere that holds one electron.
/// </summary>
internal static class LocalDensityApproximation
{
    /// <summary>
    /// Every functional is zero below this density. A density with a corrector added can fall below it
    /// in a void.
    /// </summary>
    public const double Vacuum = 1e-12;

    // Perdew and Wang's parameters for the unpolarised gas.
    private const double A = 0.031091;
    private const double Alpha1 = 0.21370;
    private const double Beta1 = 7.5957;
    private const double Beta2 = 3.5876;
    private const double Beta3 = 1.6382;
    private const double Beta4 = 0.49294;

    /// <summary>(3/4π) (9π/4)^⅓, so that εx = −ExchangeConstant / rs.</summary>
    private const double ExchangeConstant = 0.458165293283143;

    /// <summary>The energy per volume, and its derivative by the density.</summary>
    public static (double Energy, double Potential) At(double density)
    {
        if (density < Vacuum)
            return (0, 0);

        var (exchange, correlation, correlationSlope) = Parts(density);
        double energy = density * (exchange + correlation);
        double potential = 4 * exchange / 3 + correlation + correlationSlope;
        return (energy, potential);
    }

    /// <summary>εx, εc and ρ ∂εc/∂ρ.</summary>
    public static (double Exchange, double Correlation, double CorrelationSlope) Parts(double density)
    {
        double rs = Math.Cbrt(3 / (4 * Math.PI * density));
        double rootRs = Math.Sqrt(rs);
        double exchange = -ExchangeConstant / rs;

        double q = rootRs * (Beta1 + rootRs * (Beta2 + rootRs * (Beta3 + rootRs * Beta4)));
        double logarithm = Math.Log(1 + 1 / (2 * A * q));
        double prefactor = 2 * A * (1 + Alpha1 * rs);
        double correlation = -prefactor * logarithm;

        // The chain rule, with ρ ∂/∂ρ = −(rs/3) ∂/∂rs.
        double qByRs = Beta1 / (2 * rootRs) + Beta2 + 1.5 * Beta3 * rootRs + 2 * Beta4 * rs;
        double correlationByRs = -2 * A * Alpha1 * logarithm + prefactor * qByRs / (q * (1 + 2 * A * q));
        return (exchange, correlation, -rs / 3 * correlationByRs);
    }

    /// <summary>∂v/∂ρ, by a central difference over ±0.1% of the density.</summary>
    public static double Kernel(double density)
    {
        double above = At(1.001 * density).Potential;
        double below = At(0.999 * density).Potential;
        return (above - below) / (0.002 * density);
    }
}
