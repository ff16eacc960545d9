using Dft.Numerics.Potentials;
using MathNet.Numerics;

namespace Dft.Tests.Support;

/// <summary>
/// A made-up potential for Mg whose Fourier transforms are known exactly. In atomic units it has
/// <list type="bullet">
/// <item>the local part v(r) = −2 erf(r/√2w)/r + C exp(−r²/2w²), with width w and depth C;</item>
/// <item>one normalised Gaussian projector β for each of l = 0 and l = 1;</item>
/// <item>the core density 0.05 exp(−r²).</item>
/// </list>
/// </summary>
internal static class ModelPotential
{
    private const double Valence = 2;
    private const double Width = 0.8;
    private const double Depth = -1.5;
    private const double CorePeak = 0.05;

    /// <summary>By angular momentum.</summary>
    private static readonly Channel[] Channels =
    [
        new Channel(Radius: 0.6, Energy: 2.5),
        new Channel(Radius: 0.7, Energy: 1.25),
    ];

    private static readonly double[] TestedWaveNumbers = [0, 0.4, 1.3, 2.9];

    public static double Local(double r)
    {
        double nonzeroRadius = Math.Max(r, 1e-9);
        double coulomb =
            -Valence * SpecialFunctions.Erf(nonzeroRadius / (Math.Sqrt(2) * Width)) / nonzeroRadius;
        return coulomb + Depth * Math.Exp(-r * r / (2 * Width * Width));
    }

    public static double Core(double r) => CorePeak * Math.Exp(-r * r);

    public static double RadiusTimesProjector(int l, double r)
    {
        double radius = Channels[l].Radius;
        double norm = Math.Sqrt(2 / (radius * SpecialFunctions.Gamma(l + 1.5)));
        return norm * Math.Pow(r / radius, l + 1) * Math.Exp(-Math.Pow(r / radius, 2) / 2);
    }

    /// <summary>v(q), or its finite part at q = 0.</summary>
    public static double LocalTransform(double q)
    {
        double gaussian = Math.Exp(-q * q * Width * Width / 2);
        double coulomb = q == 0 ? 2 * Math.PI * Valence * Width * Width : -4 * Math.PI * Valence / (q * q);
        return coulomb * gaussian + Depth * Math.Pow(2 * Math.PI * Width * Width, 1.5) * gaussian;
    }

    /// <summary>The largest difference of an ion from this potential, relative to each term's size.</summary>
    /// <param name="ion">The ion that was read.</param>
    /// <param name="hasCore">Whether it should have the core density.</param>
    /// <param name="hasProjectors">Whether it should have the projectors.</param>
    public static double Error(Ion ion, bool hasCore, bool hasProjectors)
    {
        const double SizeOfLocalPart = 8;
        List<double> errors = [ion.Valence - Valence];
        foreach (double q in TestedWaveNumbers)
        {
            errors.Add((ion.Local.At(q) - LocalTransform(q)) / SizeOfLocalPart);

            double core = ion.Core?.At(q) ?? 0;
            double expectedCore = hasCore ? CoreTransform(q) : 0;
            errors.Add((core - expectedCore) / CoreTransform(0));

            for (int l = 0; l <= Spherical.LargestAngularMomentum; l++)
            {
                double expected = hasProjectors && l < Channels.Length ? NonlocalTransform(l, q) : 0;
                errors.Add(NonlocalTransformOf(ion, l, q) - expected);
            }
        }

        return errors.Max(Math.Abs);
    }

    private static double CoreTransform(double q) => CorePeak * Math.Pow(Math.PI, 1.5) * Math.Exp(-q * q / 4);

    /// <summary>
    /// e (∫ r² β jₗ(qr) dr)², where e is the projector's energy. This product does not depend on how a file
    /// shares the norm between e and β.
    /// </summary>
    private static double NonlocalTransform(int l, double q)
    {
        var (radius, energy) = Channels[l];
        double prefactor = energy * Math.PI / SpecialFunctions.Gamma(l + 1.5) * Math.Pow(radius, 2 * l + 3);
        return prefactor * Math.Pow(q, 2 * l) * Math.Exp(-Math.Pow(q * radius, 2));
    }

    private static double NonlocalTransformOf(Ion ion, int l, double q)
    {
        var projectors = ion.Projectors.Where(projector => projector.AngularMomentum == l);
        return projectors.Sum(projector => projector.Energy * Math.Pow(projector.Transform(q), 2));
    }

    private sealed record Channel(double Radius, double Energy);
}
