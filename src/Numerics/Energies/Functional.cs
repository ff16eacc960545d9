namespace Dft.Numerics.Energies;

internal enum Functional
{
    /// <summary><see cref="LocalDensityApproximation"/>.</summary>
    Lda,

    /// <summary><see cref="PerdewBurkeErnzerhof"/>.</summary>
    Pbe,
}

internal static class Functionals
{
    /// <summary>The energy per volume, and its derivatives by ρ and by |∇ρ|².</summary>
    public static (double Energy, double ByDensity, double ByGradient) At(this Functional functional, double density, double gradientSquared)
    {
        if (functional == Functional.Pbe) return PerdewBurkeErnzerhof.At(density, gradientSquared);
        var (energy, potential) = LocalDensityApproximation.At(density);
        return (energy, potential, 0);
    }
}
