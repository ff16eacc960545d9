namespace Dft.Numerics.Energies;

/// <summary>A choice of exchange-correlation functional.</summary>
internal enum Functional
{
    /// <summary>The <see cref="LocalDensityApproximation"/>.</summary>
    Lda,

    /// <summary>The gradient functional of <see cref="PerdewBurkeErnzerhof"/>.</summary>
    Pbe,
}

internal static class Functionals
{
    /// <summary>The energy per volume at one point, and its derivatives by ρ and by |∇ρ|².</summary>
    public static (double Energy, double ByDensity, double ByGradient) At(
        this Functional functional,
        double density,
        double gradientSquared
    )
    {
        if (functional == Functional.Pbe)
            return PerdewBurkeErnzerhof.At(density, gradientSquared);

        var (energy, potential) = LocalDensityApproximation.At(density);
        return (energy, potential, 0);
    }
}
