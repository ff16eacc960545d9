namespace Dft.Numerics.Energies;

/// <summary>
/// Phys. Rev. Lett. 77, 3865 (1996): e = ρ (εx F + εc + H), with F = 1 + κ − κ / (1 + μs²/κ), s = |∇ρ| / 2k_F ρ, and
/// H = γ ln(1 + (β/γ) t² (1 + At²) / (1 + At² + A²t⁴)), t = |∇ρ| / 2k_s ρ, A = (β/γ) / (exp(−εc/γ) − 1).
/// </summary>
internal static class PerdewBurkeErnzerhof
{
    private const double Kappa = 0.804, Beta = 0.06672455060314922, Mu = Beta * Math.PI * Math.PI / 3;

    /// <summary>(1 − ln 2) / π².</summary>
    private const double Gamma = 0.031090690869654895;

    /// <summary>The energy per volume, and its derivatives by ρ and by |∇ρ|².</summary>
    public static (double Energy, double ByDensity, double ByGradient) At(double density, double gradientSquared)
    {
        if (density < LocalDensityApproximation.Vacuum) return default;
        var (exchange, correlation, correlationSlope) = LocalDensityApproximation.Parts(density);
        double fermi = ElectronGas.FermiWavenumber(density), toS = 1 / Math.Pow(2 * fermi * density, 2), toT = toS * Math.PI * fermi / 4;

        double s2 = toS * gradientSquared, saturation = 1 / (1 + Mu * s2 / Kappa);
        double f = 1 + Kappa - Kappa * saturation, fByS2 = Mu * saturation * saturation;

        double t2 = toT * gradientSquared, growth = Math.Exp(-correlation / Gamma), a = Beta / Gamma / (growth - 1), at2 = a * t2, below = 1 + at2 + at2 * at2;
        double argument = 1 + Beta / Gamma * t2 * (1 + at2) / below, common = Beta / (argument * below * below);
        double h = Gamma * Math.Log(argument), hByT2 = common * (1 + 2 * at2), hByCorrelation = -common * at2 * at2 * at2 * (2 + at2) * growth / Beta;

        return (
            density * (exchange * f + correlation + h),
            exchange * (4 * f - 8 * s2 * fByS2) / 3 + correlation + h + correlationSlope * (1 + hByCorrelation) - 7 * t2 * hByT2 / 3,
            density * (exchange * fByS2 * toS + hByT2 * toT));
    }
}
