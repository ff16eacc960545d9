namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>
/// Fades a free atom's density and orbitals smoothly to zero, so that each reaches only the elements near the
/// atom. The faded orbitals are the enrichments of the paper, §4.4 (docs/finite-elements.md, "The method").
/// </summary>
internal static class CompactAtom
{
    /// <summary>The density is faded by exp(−(r/a)⁴), where a is this many bohr.</summary>
    private const double DensityRange = 3.5;

    /// <summary>The same for valence orbitals. A shorter range leaves the mesh more to resolve.</summary>
    private const double ValenceRange = 2.4;

    /// <summary>exp(−x⁴) is 1e-9 at this x, where a faded function is cut off.</summary>
    private const double FadeEnd = 2.134;

    /// <summary>A core orbital's tail starts where it falls below this for the last time.</summary>
    private const double CoreTailValue = 1e-6;

    /// <summary>The search for that radius comes inwards, by this factor at each step.</summary>
    private const double CoreSearchFactor = 0.98;

    /// <summary>The tail is faded sharply, with x = (r / the tail's start) to this power.</summary>
    private const double CoreFadePower = 3.4;

    /// <summary>That x reaches <see cref="FadeEnd"/> at this multiple of the tail's start.</summary>
    private const double CoreFadeEnd = 1.25;

    /// <summary>The faded density, plus a Gaussian that puts back the electrons lost by fading.</summary>
    public static RadialFunction Density(RadialAtom atom, double electrons)
    {
        double FadedDensity(double r)
        {
            double shellSum = atom.Shells.Sum(shell => shell.Electrons * Math.Pow(shell.Radial[r], 2));
            return Fade(r / DensityRange) * shellSum / (4 * Math.PI);
        }

        var faded = new RadialFunction(FadeEnd * DensityRange, FadedDensity);
        double lostElectrons = electrons - 4 * Math.PI * faded.Moment(2);
        var replacement = new GaussianCloud(lostElectrons, GaussianCloud.LargestWidth);
        return new RadialFunction(faded.Radius, r => faded[r] + replacement.Density(r));
    }

    /// <summary>The faded orbitals of a shell.</summary>
    public static Multiplet Orbitals(Shell shell)
    {
        var radial = shell.IsCore ? FadeCore(shell.Radial) : FadeValence(shell.Radial);
        return new Multiplet(shell.L, radial, shell.Electrons, shell.IsCore);
    }

    private static RadialFunction FadeValence(RadialFunction orbital)
    {
        return new RadialFunction(FadeEnd * ValenceRange, r => Fade(r / ValenceRange) * orbital[r]);
    }

    /// <summary>
    /// A core orbital is compact by itself. It is kept whole but for its negligible tail, so that it can be
    /// frozen (the paper, §3.3).
    /// </summary>
    private static RadialFunction FadeCore(RadialFunction orbital)
    {
        double tailStart = orbital.Radius;
        while (Math.Abs(orbital[tailStart]) < CoreTailValue)
            tailStart *= CoreSearchFactor;

        double Faded(double r) => Fade(Math.Pow(r / tailStart, CoreFadePower)) * orbital[r];
        return new RadialFunction(CoreFadeEnd * tailStart, Faded);
    }

    private static double Fade(double x) => Math.Exp(-x * x * x * x);
}
