using Dft.Numerics.Potentials;
using MathNet.Numerics.Interpolation;

namespace Dft.Seed.Files.Potentials;

/// <summary>
/// CASTEP's local form: a comment, a version, the largest q in 1/Å, then v(q) in eV Å³ on an even mesh from zero, and a line with 1000.
/// The first value is the finite part at q = 0. The file names no element, valence or functional: the valence is read from the Coulomb tail.
/// </summary>
internal static class RecpotFile
{
    /// <summary>Files were made with slightly different units, so their tails miss a whole valence by up to this share.</summary>
    private const double ValenceTolerance = 2e-3;

    /// <summary>The numbers of electrons in the closed shells that a potential may hide.</summary>
    private static readonly int[] Cores = [0, 2, 4, 10, 12, 18, 28, 30, 36, 46, 48, 54, 60, 68, 78, 80, 86];

    public static Pseudopotential Read(TextFile file, string symbol)
    {
        var lines = new NumberLines(file, PotentialFile.Formats, file.Text.IndexOf("END COMMENT", StringComparison.OrdinalIgnoreCase));
        lines.Next("the end of the comment");
        lines.Take(2, "the format's version");
        double largest = lines.Take(1, "the largest q")[0] * Units.AngstromPerBohr;
        List<double> values = [];
        while (lines.Next("the line with 1000 that closes the table") is not ["1000"])
        {
            values.AddRange(lines.Again(lines.Words.Length, "values of v(q)").Select(value => value / Units.EvPerHartree / Math.Pow(Units.AngstromPerBohr, 3)));
            if (values.Count > RadialTable.MostRows) throw lines.Refusal($"the table has more than the limit of {RadialTable.MostRows} values");
        }

        if (!lines.AtEnd && NumberLines.Number(lines.Next("more")[0]) is not null) throw PotentialFile.Unsupported(file, "a recpot file with projectors");
        if (values.Count < 100 || largest is not (> 1 and < 1000)) throw lines.Refusal("the table must have at least 100 values, and end between 1 and 1000 per bohr");

        // q² (v(q) − v(0)) = −4πZ + O(q⁴).
        double step = largest / (values.Count - 1), tail = step * step * (4 * (values[2] - values[0]) - 16 * (values[1] - values[0])) / 15, valence = Math.Round(tail / (4 * Math.PI));
        if (!(Math.Abs(tail / (4 * Math.PI * valence) - 1) < ValenceTolerance)) throw lines.Refusal($"the Coulomb tail has a charge of {tail / (4 * Math.PI):G5}, which is no valence; the file is damaged");
        int core = ChemicalElements.AtomicNumber(symbol) - (int)Math.Clamp(valence, -1000, 1000);
        if (valence < 1 || !(Cores.Contains(core) || core is > 46 and < 68)) throw lines.Refusal($"this potential has a valence of {valence}, so it is not for {symbol}");

        double[] shortRange = [.. values.Select((value, i) => i == 0 ? value : value + tail / (i * step * i * step))];

        // The longest waves are the difference of two huge numbers, and have lost digits. So they are held only to the value at q = 0.
        int noisy = Math.Min(values.Count / 2, (int)(0.05 / step) + 2);
        double size = Math.Max(valence, Math.Abs(values[0]));
        int? spike = shortRange.Take(noisy).Any(value => Math.Abs(value - values[0]) > 0.01 * size) ? 0 : noisy + RadialTable.FindSpike(shortRange.AsSpan(noisy), 1e-4 * size);
        if (spike is not null) throw lines.Refusal($"the values above jump near number {spike + 1}; the file is damaged");
        var spline = CubicSpline.InterpolateNaturalSorted([.. values.Select((_, i) => i * step)], shortRange);
        return new(new(symbol, FormFactor.FromShortRangePart(valence, q => q <= largest ? spline.Interpolate(q) : 4 * Math.PI * valence / (q * q))), null);
    }
}
