using Dft.Numerics.Potentials;

namespace Dft.Seed.Files.Potentials;

/// <summary>
/// The three ways in which files list the parameters of a <see cref="Gth"/> potential. The local part has a
/// radius r_loc and up to four coefficients. Each angular momentum l has a channel: a radius, and the
/// symmetric matrix h that couples its projectors.
/// <para>
/// ABINIT's files add a matrix k of spin-orbit coefficients. That is a separate term, which is left out, as
/// ABINIT leaves it out by default.
/// </para>
/// </summary>
internal static class GthParameters
{
    private const string LocalLine = "r_loc and the local coefficients";

    private const int MostLocalCoefficients = 4;
    private const int MostProjectorsPerChannel = 3;

    // Parameters beyond these bounds, in bohr and hartree, are taken for damage to the file.
    private const double SmallestRadius = 0.02;
    private const double LargestRadius = 2.5;
    private const double LargestCoefficient = 1e4;

    /// <summary>
    /// ABINIT's format 2, for the potentials of Goedecker, Teter and Hutter, Phys. Rev. B 54, 1703 (1996).
    /// They have two s projectors and one p projector, which are not coupled.
    /// </summary>
    public static Gth Read1996(NumberLines lines, double valence)
    {
        double[] local = ReadUnrepeatedLine(lines, 1 + MostLocalCoefficients, LocalLine);
        double[] s = ReadUnrepeatedLine(lines, 3, "rs, h1s and h2s");
        double[] p = ReadUnrepeatedLine(lines, 2, "rp and h1p");

        double[] sFirstRow = [s[1], 0];
        double[] sSecondRow = [s[2]];
        double[] pRow = [p[1]];
        var sChannel = new GthChannel(Radius: s[0], Coupling: [sFirstRow, sSecondRow]);
        var pChannel = new GthChannel(Radius: p[0], Coupling: [pRow]);
        return Assemble(lines, valence, local, [sChannel, pChannel]);
    }

    /// <summary>
    /// ABINIT's format 3, for the potentials of Hartwigsen, Goedecker and Hutter, Phys. Rev. B 58, 3641
    /// (1998). It lists only the diagonal of each h.
    /// </summary>
    public static Gth Read1998(NumberLines lines, double valence, int largestL)
    {
        double[] local = lines.ReadNumbers(1 + MostLocalCoefficients, LocalLine);
        CheckRadius(lines, local);

        var channels = new GthChannel[largestL + 1];
        for (int l = 0; l <= largestL; l++)
        {
            double[] numbers = ReadExactly(lines, 4, $"r, h11, h22 and h33 for l = {l}");
            CheckRadius(lines, numbers);
            channels[l] = GthChannel.FromDiagonal(l, numbers[0], numbers[1], numbers[2], numbers[3]);
            if (l > 0)
            {
                ReadExactly(lines, 3, $"k11, k22 and k33 for l = {l}");
            }
        }

        return Assemble(lines, valence, local, channels);
    }

    /// <summary>
    /// CP2K's form, and ABINIT's format 10. Each list comes after its length, and each h is given as its
    /// upper triangle, one row to a line.
    /// </summary>
    public static Gth ReadFull(NumberLines lines, double valence, bool hasSpinOrbitRows)
    {
        double[] local = ReadRadiusAndList(lines, LocalLine, MostLocalCoefficients);
        var channels = new GthChannel[ReadChannelCount(lines)];
        for (int l = 0; l < channels.Length; l++)
        {
            channels[l] = ReadFullChannel(lines, l);
            if (hasSpinOrbitRows && l > 0)
            {
                SkipSpinOrbitRows(lines, l, channels[l].Coupling.Length);
            }
        }

        return Assemble(lines, valence, local, channels);
    }

    private static int ReadChannelCount(NumberLines lines)
    {
        const string What = "the number of channels";
        string[] words = lines.ReadWords(What);
        if (words.Contains("SOC", StringComparer.OrdinalIgnoreCase))
        {
            throw PotentialFile.Unsupported(lines.File, "a potential with spin-orbit terms");
        }

        if (words[0].Equals("NLCC", StringComparison.OrdinalIgnoreCase))
        {
            throw PotentialFile.Unsupported(lines.File, "a GTH potential with a core correction");
        }

        double count = CurrentExactly(lines, 1, What)[0];
        return lines.WholeNumber(count, What, 0, Spherical.LargestAngularMomentum + 1);
    }

    private static GthChannel ReadFullChannel(NumberLines lines, int l)
    {
        string what = $"the radius, the count and the first row for l = {l}";
        double[] firstLine = ReadRadiusAndList(lines, what, MostProjectorsPerChannel);
        int size = firstLine.Length - 1;

        var coupling = new double[size][];
        for (int row = 0; row < size; row++)
        {
            coupling[row] =
                row == 0 ? firstLine[1..] : ReadExactly(lines, size - row, $"row {row + 1} of h for l = {l}");
        }

        return new GthChannel(firstLine[0], coupling);
    }

    private static void SkipSpinOrbitRows(NumberLines lines, int l, int size)
    {
        for (int row = 0; row < size; row++)
        {
            ReadExactly(lines, size - row, $"row {row + 1} of k for l = {l}");
        }
    }

    /// <summary>Reads a radius, a count and that many values. It returns them without the count.</summary>
    private static double[] ReadRadiusAndList(NumberLines lines, string what, int mostValues)
    {
        double statedCount = lines.ReadNumbers(2, what)[1];
        int count = lines.WholeNumber(statedCount, "the count after the radius", 0, mostValues);
        double[] numbers = CurrentExactly(lines, 2 + count, what);
        double[] radiusAndValues = [numbers[0], .. numbers[2..]];
        CheckRadius(lines, radiusAndValues);
        return radiusAndValues;
    }

    /// <summary>
    /// Reads a radius and its values in format 2. Published files pad these lines with zeros, so counting a
    /// line's numbers cannot show that it is a repeat. It is compared with the line before instead.
    /// </summary>
    private static double[] ReadUnrepeatedLine(NumberLines lines, int count, string what)
    {
        string[] previousWords = lines.Words;
        double[] numbers = lines.ReadNumbers(count, what);
        CheckRadius(lines, numbers);
        if (numbers[0] != 0 && lines.Words.SequenceEqual(previousWords))
        {
            throw lines.Refusal("a line is repeated; the file is damaged");
        }

        return numbers;
    }

    private static double[] ReadExactly(NumberLines lines, int count, string what)
    {
        lines.ReadWords(what);
        return CurrentExactly(lines, count, what);
    }

    /// <summary>
    /// The numbers of the current line, which must have no more than these. A further number means that a
    /// line is missing, or that a number was split.
    /// </summary>
    private static double[] CurrentExactly(NumberLines lines, int count, string what)
    {
        double[] numbers = lines.CurrentNumbers(count, what);
        if (lines.Words.Length > count && FortranNumber.IsNumber(lines.Words[count]))
        {
            throw lines.Refusal($"expected {what}, and found more numbers; the file is damaged");
        }

        return numbers;
    }

    /// <summary>A line of zeros passes, because it stands for a channel with no projectors.</summary>
    private static void CheckRadius(NumberLines lines, double[] radiusAndValues)
    {
        double radius = radiusAndValues[0];
        bool isInRange = radius is >= SmallestRadius and <= LargestRadius;
        if (!isInRange && radiusAndValues.Any(value => value != 0))
        {
            throw lines.Refusal($"a radius of {radius} bohr is outside {SmallestRadius} to {LargestRadius}");
        }
    }

    /// <summary>The potential from r_loc with the local coefficients, and the channels.</summary>
    private static Gth Assemble(NumberLines lines, double valence, double[] local, GthChannel[] channels)
    {
        double localRadius = local[0];
        double[] coefficients = local[1..];
        var couplings = channels.SelectMany(channel => channel.Coupling).SelectMany(row => row);
        bool areInRange = coefficients.Concat(couplings).All(value => Math.Abs(value) < LargestCoefficient);
        if (localRadius <= 0 || !areInRange)
        {
            throw lines.Refusal("the parameters above are out of all range; the file is damaged");
        }

        return new Gth(valence, localRadius, coefficients, channels);
    }
}
