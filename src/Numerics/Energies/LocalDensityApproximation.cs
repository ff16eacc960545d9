namespace Dft.Numerics.Energies;

/// <summary>
/// E = ∫ ρ (εx + εc), with Dirac's exchange and the correlation of Perdew and Wang, Phys. Rev. B 45, 13244 (1992):
/// εc = −2A (1 + α₁ rs) ln(1 + 1 / (2A (β₁ rs^½ + β₂ rs + β₃ rs^³⁄₂ + β₄ rs²))).
/// </summary>
internal static class LocalDensityApproximation
{
    private const double A = 0.031091, Alpha1 = 0.21370, Beta1 = 7.5957, Beta2 = 3.5876, Beta3 = 1.6382, Beta4 = 0.49294;

    /// <summary>(3/4π) (9π/4)^⅓, so that εx = −Exchange / rs.</summary>
    private const double Exchange = 0.458165293283143;

    /// <summary>Every functional is zero below this density, which a corrected density can pass in a void.</summary>
    public const double Vacuum = 1e-12;

    /// <summary>The energy per volume, and its derivative.</summary>
    public static (double Energy, double Potential) At(double density)
    {
        if (density < Vacuum) return (0, 0);
        var (exchange, correlation, slope) = Parts(density);
        return (density * (exchange + correlation), 4 * exchange / 3 + correlation + slope);
    }

    /// <summary>εx, εc and ρ ∂εc/∂ρ.</summary>
    public static (double Exchange, double Correlation, double CorrelationSlope) Parts(double density)
    {
        double rs = Math.Cbrt(3 / (4 * Math.PI * density)), root = Math.Sqrt(rs);
        double series = root * (Beta1 + root * (Beta2 + root * (Beta3 + root * Beta4)));
        double seriesSlope = Beta1 / (2 * root) + Beta2 + 1.5 * Beta3 * root + 2 * Beta4 * rs;
        double logarithm = Math.Log(1 + 1 / (2 * A * series));
        double slope = -2 * A * Alpha1 * logarithm + 2 * A * (1 + Alpha1 * rs) * seriesSlope / (series * (1 + 2 * A * series));
        return (-Exchange / rs, -2 * A * (1 + Alpha1 * rs) * logarithm, -rs / 3 * slope);
    }

    /// <summary>∂v/∂ρ.</summary>
    public static double Kernel(double density) => (At(1.001 * density).Potential - At(0.999 * density).Potential) / (0.002 * density);
}
