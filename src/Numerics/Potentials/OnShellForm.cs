namespace Dft.Numerics.Potentials;

/// <summary>
/// The local potential w that scatters electrons at the Fermi surface as an ion's projectors do. Its
/// transform is their matrix element between two plane waves on the Fermi sphere (Heine, Solid State Phys.
/// 24, 1, 1970):
/// <code>
/// w(q) = 4π Σ (2l + 1) Pₗ(cos θ) e β(k) β(k′),      q = |k − k′|,  k = k′ = k_F
/// </code>
/// The sum is over the radial projectors β, and θ is the angle between the waves. Past q = 2k_F the waves are
/// opposite, and k′ = q − k_F.
/// </summary>
internal sealed class OnShellForm(Ion ion, double fermiWavenumber)
{
    /// <summary>No coarse grid holds waves past this many Fermi wavenumbers, so w is left at zero.</summary>
    private const double LargestTransfer = 12;

    public FormFactor Transform() => FormFactor.FromShortRangePart(charge: 0, At);

    public double At(double q)
    {
        if (q > LargestTransfer * fermiWavenumber)
            return 0;

        double outgoing = Math.Max(fermiWavenumber, q - fermiWavenumber);
        double cosine = Math.Max(-1, 1 - Math.Pow(q / fermiWavenumber, 2) / 2);
        return MatrixElement(fermiWavenumber, outgoing, cosine);
    }

    /// <summary>Pₗ(x), by Bonnet's recurrence.</summary>
    private static double Legendre(int l, double x) =>
        l switch
        {
            0 => 1,
            1 => x,
            _ => ((2 * l - 1) * x * Legendre(l - 1, x) - (l - 1) * Legendre(l - 2, x)) / l,
        };

    private double MatrixElement(double incoming, double outgoing, double cosine)
    {
        double sum = 0;
        foreach (var projector in ion.Projectors)
        {
            int l = projector.AngularMomentum;
            double radial = projector.Energy * projector.Transform(incoming) * projector.Transform(outgoing);
            sum += (2 * l + 1) * Legendre(l, cosine) * radial;
        }

        return 4 * Math.PI * sum;
    }
}
