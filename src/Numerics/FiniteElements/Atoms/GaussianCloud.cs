namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>A spherical Gaussian cloud, whose density per electron is exp(−r²/2w²) / (2πw²)^1.5.</summary>
/// <param name="Electrons">The number of electrons in it.</param>
/// <param name="Width">w, in bohr.</param>
internal readonly record struct GaussianCloud(double Electrons, double Width)
{
    /// <summary>No cloud is wider than this, in bohr.</summary>
    public const double LargestWidth = 1.2;

    /// <summary>The cloud of a pseudo-ion of valence Z is no wider than this many bohr over √Z.</summary>
    private const double WidthTimesRootValence = 2;

    /// <summary>At this many widths, the density has fallen to 1e-10 of that at the centre.</summary>
    private const double RadiusInWidths = 6.8;

    /// <summary>The density is negligible beyond this radius.</summary>
    public double Radius => RadiusInWidths * Width;

    /// <summary>The cloud that makes a pseudo-ion neutral.</summary>
    public static GaussianCloud ForValence(double valence)
    {
        double width = Math.Min(LargestWidth, WidthTimesRootValence / Math.Sqrt(valence));
        return new GaussianCloud(valence, width);
    }

    public double Density(double r)
    {
        double normalisation = Math.Pow(2 * Math.PI * Width * Width, 1.5);
        return Electrons * (Math.Exp(-r * r / (2 * Width * Width)) / normalisation);
    }

    /// <summary>The Fourier transform of its Hartree potential, at a wavenumber q.</summary>
    public double PotentialTransform(double q)
    {
        return 4 * Math.PI * Electrons * Math.Exp(-q * q * Width * Width / 2) / (q * q);
    }
}
