namespace Dft.Numerics.Potentials;

/// <summary>
/// The built-in model potential: v(q) = −4πZ cos(qR)/q² · exp(−(q/Q)⁶). It is Ashcroft's empty core of radius
/// R (Phys. Lett. 23, 48, 1966), smoothed by damping the waves past Q. R is chosen to give the measured
/// atomic volume in the PW92 LDA, at a smearing of 0.3 eV.
/// </summary>
internal static class EmptyCore
{
    private static readonly Dictionary<string, Parameters> Elements = new()
    {
        ["Mg"] = new Parameters(Valence: 2, Radius: 1.457, Cutoff: 3.2),
        ["Al"] = new Parameters(Valence: 3, Radius: 1.149, Cutoff: 3.5),
    };

    public static IReadOnlyCollection<string> Symbols => Elements.Keys;

    /// <summary>A text that identifies an element's potential, with all its parameters.</summary>
    public static string Describe(string symbol)
    {
        var (valence, radius, cutoff) = Elements[symbol];
        return $"empty core {symbol} (Z, R, Q) = ({valence}, {radius}, {cutoff})";
    }

    public static Ion For(string symbol)
    {
        var element = Elements[symbol];
        var local = FormFactor.FromShortRangePart(element.Valence, q => ShortRangePart(element, q));
        return new Ion(symbol, local);
    }

    /// <summary>v(q) + 4πZ/q², which tends to 2πZR² at q = 0.</summary>
    private static double ShortRangePart(Parameters element, double q)
    {
        var (valence, radius, cutoff) = element;
        double coulombStrength = 4 * Math.PI * valence;
        if (q == 0)
            return coulombStrength * (radius * radius / 2);

        double damping = Math.Exp(-Math.Pow(q / cutoff, 6));
        return coulombStrength * ((1 - Math.Cos(q * radius) * damping) / (q * q));
    }

    /// <param name="Valence">Z.</param>
    /// <param name="Radius">R, in bohr.</param>
    /// <param name="Cutoff">Q, in 1/bohr.</param>
    private readonly record struct Parameters(double Valence, double Radius, double Cutoff);
}
