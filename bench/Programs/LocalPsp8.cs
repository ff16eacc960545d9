using Dft.Numerics.Potentials;
using Dft.Seed.Files;
using MathNet.Numerics;

namespace Dft.Bench.Programs;

/// <summary>Writes a local potential as a table in ABINIT's psp8 format.</summary>
internal static class LocalPsp8
{
    /// <summary>The table reaches 20 bohr.</summary>
    private const int Rows = 2001;
    private const double RadialStep = 0.01;

    /// <summary>The Fourier transform is a midpoint sum out to 10 / bohr.</summary>
    private const int Wavenumbers = 1000;
    private const double WavenumberStep = 0.01;

    public static string Of(Ion ion)
    {
        string header = $"""
            empty core
            {ChemicalElements.AtomicNumber(ion.Symbol)} {ion.Valence} 0
            8 7 0 0 {Rows} 0
            0 -1 0
            0 0 0 0 0
            0
            0

            """;

        string Row(int row)
        {
            double radius = row * RadialStep;
            return $"{row + 1} {radius:F2} {Potential(ion, radius):E14}\n";
        }

        return header + string.Concat(Enumerable.Range(0, Rows).Select(Row));
    }

    /// <summary>
    /// V(r) = −Z erf(r/2) / r + (1 / 2π²) ∫ (q² V(q) + 4π Z exp(−q²)) j₀(qr) dq. The first term is the
    /// potential of a Gaussian charge. It carries the Coulomb tail, so that what is left to transform is
    /// short-ranged in both spaces.
    /// </summary>
    private static double Potential(Ion ion, double r)
    {
        double integral = 0;
        for (int step = 0; step < Wavenumbers; step++)
        {
            double q = (step + 0.5) * WavenumberStep;
            double shortRanged = q * q * ion.Local.At(q) + 4 * Math.PI * ion.Valence * Math.Exp(-q * q);
            integral += shortRanged * Spherical.Bessel(0, q * r);
        }

        double unitGaussian = r == 0 ? 1 / Math.Sqrt(Math.PI) : SpecialFunctions.Erf(r / 2) / r;
        return -ion.Valence * unitGaussian + WavenumberStep / (2 * Math.PI * Math.PI) * integral;
    }
}
