using Dft.Numerics.Potentials;

namespace Dft.Seed.Files.Potentials;

/// <summary>
/// The three ways in which the parameters of a <see cref="Gth"/> potential are listed. ABINIT's files add spin-orbit coefficients,
/// which are a separate term that is left out, as ABINIT does by default.
/// </summary>
internal static class GthParameters
{
    private const string LocalLine = "r_loc and the local coefficients";

    /// <summary>ABINIT's format 2: two s projectors and one p, uncoupled.</summary>
    public static Gth Of1996(NumberLines lines, double valence)
    {
        // Published files pad these lines with zeros, so a count of numbers cannot show that one is repeated.
        double[] Fresh(int count, string what)
        {
            string[] before = lines.Words;
            double[] numbers = Checked(lines, lines.Take(count, what));
            return numbers[0] != 0 && lines.Words.SequenceEqual(before) ? throw lines.Refusal("a line is repeated; the file is damaged") : numbers;
        }

        double[] local = Fresh(5, LocalLine), s = Fresh(3, "rs, h1s and h2s"), p = Fresh(2, "rp and h1p");
        return Whole(lines, new(valence, local[0], local[1..], [new(s[0], [[s[1], 0], [s[2]]]), new(p[0], [[p[1]]])]));
    }

    /// <summary>ABINIT's format 3: the diagonal of each channel.</summary>
    public static Gth Of1998(NumberLines lines, double valence, int largestL)
    {
        double[] local = Checked(lines, lines.Take(5, LocalLine));
        var channels = new GthChannel[largestL + 1];
        for (int l = 0; l <= largestL; l++)
        {
            double[] h = Checked(lines, Exactly(lines, 4, $"r, h11, h22 and h33 for l = {l}"));
            channels[l] = GthChannel.FromDiagonal(l, h[0], h[1], h[2], h[3]);
            if (l > 0) Exactly(lines, 3, $"k11, k22 and k33 for l = {l}");
        }

        return Whole(lines, new(valence, local[0], local[1..], channels));
    }

    /// <summary>CP2K's form, and ABINIT's format 10: each list after its length, and each channel's upper triangle.</summary>
    public static Gth InFull(NumberLines lines, double valence, bool spinOrbitRows)
    {
        double[] Counted(string what, int most)
        {
            int count = lines.Count(lines.Take(2, what)[1], "the count after the radius", 0, most);
            double[] numbers = Exactly(lines, 2 + count, what, again: true);
            return Checked(lines, [numbers[0], .. numbers[2..]]);
        }

        double[] local = Counted(LocalLine, 4);
        var words = lines.Next("the number of channels");
        if (words.Contains("SOC", StringComparer.OrdinalIgnoreCase)) throw PotentialFile.Unsupported(lines.File, "a potential with spin-orbit terms");
        if (words[0].Equals("NLCC", StringComparison.OrdinalIgnoreCase)) throw PotentialFile.Unsupported(lines.File, "a GTH potential with a core correction");
        var channels = new GthChannel[lines.Count(Exactly(lines, 1, "the number of channels", again: true)[0], "the number of channels", 0, Spherical.LargestAngularMomentum + 1)];
        for (int l = 0; l < channels.Length; l++)
        {
            double[] first = Counted($"the radius, the count and the first row for l = {l}", 3);
            int count = first.Length - 1;
            channels[l] = new(first[0], [.. Enumerable.Range(0, count).Select(row => row == 0 ? first[1..] : Exactly(lines, count - row, $"row {row + 1} of h for l = {l}"))]);
            for (int row = 0; spinOrbitRows && l > 0 && row < count; row++) Exactly(lines, count - row, $"row {row + 1} of k for l = {l}");
        }

        return Whole(lines, new(valence, local[0], local[1..], channels));
    }

    /// <summary>A line with more numbers than it should have means that another is missing, or that one was split.</summary>
    private static double[] Exactly(NumberLines lines, int count, string what, bool again = false)
    {
        double[] numbers = again ? lines.Again(count, what) : lines.Take(count, what);
        return lines.Words.Length > count && NumberLines.Number(lines.Words[count]) is not null ? throw lines.Refusal($"expected {what}, and found more numbers; the file is damaged") : numbers;
    }

    private static double[] Checked(NumberLines lines, double[] radiusFirst) =>
        radiusFirst[0] is >= 0.02 and <= 2.5 || radiusFirst.All(value => value == 0) ? radiusFirst : throw lines.Refusal($"a radius of {radiusFirst[0]} bohr is outside 0.02 to 2.5");

    private static Gth Whole(NumberLines lines, Gth gth) =>
        gth.Radius > 0 && gth.Channels.SelectMany(channel => channel.Coupling).Append(gth.Coefficients).All(row => row.All(value => Math.Abs(value) < 1e4))
            ? gth : throw lines.Refusal("the parameters above are out of all range; the file is damaged");
}
