namespace Dft.Numerics.Energies;

/// <summary>
/// The gradient functional of Perdew, Burke and Ernzerhof, Phys. Rev. Lett. 77, 3865 (1996). With εx and εc
/// from the <see cref="LocalDensityApproximation"/>, the energy per volume is
/// <code>
/// e = ρ (εx F + εc + H)
/// F = 1 + κ − κ / (1 + μs²/κ)                               s = |∇ρ| / 2k_F ρ
/// H = γ ln(1 + (β/γ) t² (1 + At²) / (1 + At² + A²t⁴))       t = |∇ρ| / 2k_s ρ
/// A = (β/γ) / (exp(−εc/γ) − 1)                              k_s² = 4k_F/π
/// </code>
/// The variables have the names of these symbols, and "xByY" is the derivative ∂x/∂y.
/// </summary>
internal static class PerdewBurkeErnzerhof
{
    private const double Kappa = 0.804;
    private const double Beta = 0.06672455060314922;
    private const double Mu = Beta * Math.PI * Math.PI / 3;

    /// <summary>(1 − ln 2) / π².</summary>
    private const double Gamma = 0.031090690869654895;

    /// <summary>The energy per volume, and its derivatives by ρ and by |∇ρ|².</summary>
    public static (double Energy, double ByDensity, double ByGradient) At(
        double density,
        double gradientSquared
    )
    {
        if (density < LocalDensityApproximation.Vacuum)
            return default;

        var (exchange, correlation, correlationSlope) = LocalDensityApproximation.Parts(density);

        // The two reduced gradients, squared. Each is proportional to |∇ρ|².
        double fermiWavenumber = ElectronGas.FermiWavenumber(density);
        double s2ByGradient = 1 / Math.Pow(2 * fermiWavenumber * density, 2);
        double t2ByGradient = s2ByGradient * Math.PI * fermiWavenumber / 4;
        double s2 = s2ByGradient * gradientSquared;
        double t2 = t2ByGradient * gradientSquared;

        // The enhancement of exchange, F.
        double saturation = 1 / (1 + Mu * s2 / Kappa);
        double f = 1 + Kappa - Kappa * saturation;
        double fByS2 = Mu * saturation * saturation;

        // The gradient's part of correlation, H.
        double exponential = Math.Exp(-correlation / Gamma);
        double a = Beta / Gamma / (exponential - 1);
        double at2 = a * t2;
        double denominator = 1 + at2 + at2 * at2;
        double argument = 1 + Beta / Gamma * t2 * (1 + at2) / denominator;
        double h = Gamma * Math.Log(argument);
        double commonFactor = Beta / (argument * denominator * denominator);
        double hByT2 = commonFactor * (1 + 2 * at2);
        double hByCorrelation = -commonFactor * at2 * at2 * at2 * (2 + at2) * exponential / Beta;

        // At a fixed gradient, ρ εx goes as ρ^(4/3), s² as ρ^(−8/3) and t² as ρ^(−7/3).
        double energy = density * (exchange * f + correlation + h);
        double exchangeByDensity = exchange * (4 * f - 8 * s2 * fByS2) / 3;
        double throughCorrelation = correlationSlope * (1 + hByCorrelation);
        double throughT2 = 7 * t2 * hByT2 / 3;
        double byDensity = exchangeByDensity + correlation + h + throughCorrelation - throughT2;
        double byGradient = density * (exchange * fByS2 * s2ByGradient + hByT2 * t2ByGradient);
        return (energy, byDensity, byGradient);
    }
}
