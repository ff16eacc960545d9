using Dft.Numerics.Potentials;
using MathNet.Numerics.Interpolation;

namespace Dft.Seed.Files.Potentials;

/// <summary>
/// CASTEP's recpot format, for local potentials. It has a comment, a version, the largest q in 1/Å, the
/// values of v(q) in eV Å³ on an even mesh from zero, and a closing line with 1000. Since v(q) diverges as
/// −4πZ/q², the first value is the finite part at q = 0.
/// <para>
/// The file names no element, valence or functional. The valence Z is found from that divergence, which is
/// the transform of the Coulomb tail.
/// </para>
/// </summary>
internal static class RecpotFile
{
    public const string EndOfComment = "END COMMENT";

    private const int FewestValues = 100;

    // The table must end between these wave numbers, in 1/bohr.
    private const double LeastLastQ = 1;
    private const double MostLastQ = 1000;

    /// <summary>
    /// Files were made with slightly different values of the units, so their tails miss a whole valence by up
    /// to this fraction.
    /// </summary>
    private const double ValenceTolerance = 2e-3;

    /// <summary>
    /// Below this wave number, in 1/bohr, the short-range part is the difference of two huge numbers, and has
    /// lost digits. There it is only compared with its value at q = 0.
    /// </summary>
    private const double NoisyBelowQ = 0.05;

    // What counts as a jump below and above that wave number, as fractions of the potential's size.
    private const double NoisyJumpTolerance = 0.01;
    private const double JumpTolerance = 1e-4;

    /// <summary>The numbers of electrons in the closed shells that a potential may have as core.</summary>
    private static readonly int[] ClosedCores =
    [
        0,
        2,
        4,
        10,
        12,
        18,
        28,
        30,
        36,
        46,
        48,
        54,
        60,
        68,
        78,
        80,
        86,
    ];

    public static Pseudopotential Read(TextFile file, string symbol)
    {
        int start = file.Text.IndexOf(EndOfComment, StringComparison.OrdinalIgnoreCase);
        var lines = new NumberLines(file, PotentialFile.Formats, start);
        lines.ReadWords("the end of the comment");
        lines.ReadNumbers(2, "the format's version");
        double lastQ = lines.ReadNumbers(1, "the largest q")[0] * Units.AngstromPerBohr;
        var values = ReadValues(lines);
        if (!lines.AtEnd && FortranNumber.IsNumber(lines.ReadWords("more")[0]))
        {
            throw PotentialFile.Unsupported(file, "a recpot file with projectors");
        }

        if (values.Count < FewestValues || lastQ <= LeastLastQ || lastQ >= MostLastQ)
        {
            throw lines.Refusal(
                $"the table must have at least {FewestValues} values, "
                    + $"and end between {LeastLastQ} and {MostLastQ} per bohr"
            );
        }

        double step = lastQ / (values.Count - 1);
        double coulombStrength = CoulombStrength(values, step);
        double valence = Valence(lines, coulombStrength, symbol);
        double[] shortRange = ShortRangePart(values, step, coulombStrength);
        if (FindJump(shortRange, step, valence) is { } jump)
        {
            throw lines.Refusal($"the values above jump near number {jump + 1}; the file is damaged");
        }

        var local = Interpolate(shortRange, step, lastQ, valence);
        return new Pseudopotential(new Ion(symbol, local), MadeFor: null);
    }

    /// <summary>Reads v(q) up to the closing line, and converts it to atomic units.</summary>
    private static List<double> ReadValues(NumberLines lines)
    {
        List<double> values = [];
        while (lines.ReadWords("the line with 1000 that closes the table") is not ["1000"])
        {
            foreach (double value in lines.CurrentNumbers(lines.Words.Length, "values of v(q)"))
            {
                values.Add(value / Units.EvPerHartree / Math.Pow(Units.AngstromPerBohr, 3));
            }

            if (values.Count > RadialTable.MostRows)
            {
                throw lines.Refusal($"the table has more than the limit of {RadialTable.MostRows} values");
            }
        }

        return values;
    }

    /// <summary>
    /// 4πZ, by Richardson extrapolation. With f(q) = q² (v(q) − v(0)) = −4πZ + O(q⁴) and the mesh's step h,
    /// the term in q⁴ cancels from (f(2h) − 16 f(h)) / 15.
    /// </summary>
    private static double CoulombStrength(List<double> values, double step) =>
        step * step * (4 * (values[2] - values[0]) - 16 * (values[1] - values[0])) / 15;

    /// <summary>The whole number Z, which must leave the element a possible core.</summary>
    private static double Valence(NumberLines lines, double coulombStrength, string symbol)
    {
        double charge = coulombStrength / (4 * Math.PI);
        double valence = Math.Round(charge);
        bool isWhole = Math.Abs(coulombStrength / (4 * Math.PI * valence) - 1) < ValenceTolerance;
        if (!isWhole)
        {
            throw lines.Refusal(
                $"the Coulomb tail has a charge of {charge:G5}, which is no valence; the file is damaged"
            );
        }

        // The clamp only keeps an absurd valence within the range of an integer.
        int coreElectrons = ChemicalElements.AtomicNumber(symbol) - (int)Math.Clamp(valence, -1000, 1000);
        bool hasPartlyFilled4fShell = coreElectrons is > 46 and < 68;
        bool isPossibleCore = ClosedCores.Contains(coreElectrons) || hasPartlyFilled4fShell;
        if (valence < 1 || !isPossibleCore)
        {
            throw lines.Refusal($"this potential has a valence of {valence}, so it is not for {symbol}");
        }

        return valence;
    }

    /// <summary>v(q) + 4πZ/q², which is smooth.</summary>
    private static double[] ShortRangePart(List<double> values, double step, double coulombStrength)
    {
        double[] shortRange = [.. values];
        for (int i = 1; i < shortRange.Length; i++)
        {
            shortRange[i] += coulombStrength / (i * step * i * step);
        }

        return shortRange;
    }

    /// <summary>The index near which the short-range part is not smooth, or null if it is smooth.</summary>
    private static int? FindJump(double[] shortRange, double step, double valence)
    {
        double atZero = shortRange[0];
        double size = Math.Max(valence, Math.Abs(atZero));
        int noisyCount = Math.Min(shortRange.Length / 2, (int)(NoisyBelowQ / step) + 2);
        if (shortRange.Take(noisyCount).Any(value => Math.Abs(value - atZero) > NoisyJumpTolerance * size))
        {
            return 0;
        }

        int? spike = RadialTable.FindSpike(shortRange.AsSpan(noisyCount), JumpTolerance * size);
        return spike is null ? null : noisyCount + spike;
    }

    /// <summary>Past the end of the table v(q) is zero, so the short-range part there is 4πZ/q².</summary>
    private static FormFactor Interpolate(double[] shortRange, double step, double lastQ, double valence)
    {
        double[] waveNumbers = [.. Enumerable.Range(0, shortRange.Length).Select(i => i * step)];
        var spline = CubicSpline.InterpolateNaturalSorted(waveNumbers, shortRange);
        double ShortRangeAt(double q) => q <= lastQ ? spline.Interpolate(q) : 4 * Math.PI * valence / (q * q);

        return FormFactor.FromShortRangePart(valence, ShortRangeAt);
    }
}
