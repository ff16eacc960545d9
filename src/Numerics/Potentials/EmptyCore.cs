namespace Dft.Numerics.Potentials;

/// <summary>
/// The built-in model potential, a smoothed empty core: v(q) = −4πZ cos(qR)/q² · exp(−(q/Q)⁶).
/// R gives the measured atomic volume in the PW92 LDA at 0.3 eV smearing.
/// </summary>
internal static class EmptyCore
{
    private static readonly Dictionary<string, (double Valence, double Radius, double Cutoff)> Parameters = new()
    {
        ["Mg"] = (2, 1.457, 3.2),
        ["Al"] = (3, 1.149, 3.5),
    };

    public static IReadOnlyCollection<string> Symbols => Parameters.Keys;

    public static string Describe(string symbol) => $"empty core {symbol} (Z, R, Q) = {Parameters[symbol]}";

    public static Ion For(string symbol)
    {
        var (valence, radius, cutoff) = Parameters[symbol];
        return new(symbol, FormFactor.FromShortRangePart(valence, q => 4 * Math.PI * valence *
            (q == 0 ? radius * radius / 2 : (1 - Math.Cos(q * radius) * Math.Exp(-Math.Pow(q / cutoff, 6))) / (q * q))));
    }
}
