using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements.Atoms;

namespace Dft.Numerics.Generation;

/// <summary>
/// The potential that a spherical cloud of electrons makes, at any r > 0. Each term depends only on the
/// density from r outwards. So it cancels exactly between two atoms that differ only in their cores.
/// </summary>
internal static class Screening
{
    /// <summary>V = N/r − 4π ∫ ρ(s) (s²/r − s) ds, over s > r, for a cloud of N electrons.</summary>
    public static Func<double, double> Hartree(RadialFunction density, double electrons)
    {
        var charge = density.IntegralBeyond(power: 2);
        var potential = density.IntegralBeyond(power: 1);
        return r => (electrons - 4 * Math.PI * charge[r]) / r + 4 * Math.PI * potential[r];
    }

    /// <summary>V = ∂e/∂ρ − (r² ∂e/∂ρ′)′/r², where e is the functional's energy per volume.</summary>
    public static Func<double, double> ExchangeCorrelation(RadialFunction density, Functional functional)
    {
        (double ByDensity, double Flux) DerivativesAt(double r)
        {
            var (value, slope, _) = density.At(r);
            var (_, byDensity, byGradient) = functional.At(value, slope * slope);
            return (byDensity, 2 * byGradient * slope);
        }

        var flux = new RadialFunction(density.Radius, r => DerivativesAt(r).Flux);
        return r => DerivativesAt(r).ByDensity - flux.At(r).Slope - 2 * flux[r] / r;
    }
}
