using System.Globalization;

namespace Dft.Seed.Files;

/// <summary>Reads a file as Fortran does: some numbers from the start of each line that is not blank. The rest of a line is comment.</summary>
/// <param name="file">The text.</param>
/// <param name="expected">What it should be, for the messages.</param>
/// <param name="start">Where in it to begin.</param>
internal sealed class NumberLines(TextFile file, string expected, int start = 0)
{
    /// <summary>No number in any input is this large, and no product of a few such overflows.</summary>
    private const double Largest = 1e30;

    private const int MostWords = 1000;

    private static readonly char[] Separators = [' ', '\t', ',', '\n'];

    private int position = start;
    private int line = file.Text.AsSpan(0, start).Count('\n');

    public TextFile File => file;

    public bool AtEnd => file.Text.AsSpan(Math.Min(position, file.Text.Length)).IsWhiteSpace();

    /// <summary>The words of the line last read.</summary>
    public string[] Words { get; private set; } = [];

    /// <summary>The line last read.</summary>
    public string Text { get; private set; } = "";

    /// <summary>Whether a blank line came just before it.</summary>
    public bool FollowsBlank { get; private set; }

    /// <summary>Set if the numbers last taken reach the very end of the file, where lost digits would leave no trace.</summary>
    public string? Doubt { get; private set; }

    /// <summary>A number, with Fortran's D for an exponent allowed, and its habit of dropping the E before one of three digits.</summary>
    public static double? Number(ReadOnlySpan<char> word)
    {
        if (word.Length > 100 || word.Contains('\0')) return null;
        string text = word is [.., >= '0' and <= '9', '-', _, _, _] ? $"{word[..^4]}E{word[^4..]}" : word.ToString().Replace('D', 'E').Replace('d', 'e');
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && Math.Abs(value) < Largest ? value : null;
    }

    public InputException Refusal(string cause) => new($"{file.Path}, line {line}: {cause}");

    /// <summary>Moves to the next line that has words.</summary>
    public string[] Next(string what)
    {
        for (FollowsBlank = false; position < file.Text.Length; FollowsBlank = true)
        {
            int end = file.Text.IndexOf('\n', position) is >= 0 and var found ? found : file.Text.Length;
            var text = file.Text.AsSpan(position..end);
            (position, line) = (end + 1, line + 1);
            if (!text.IsWhiteSpace() && (Words = (Text = text.ToString()).Split(Separators, MostWords, StringSplitOptions.RemoveEmptyEntries)).Length > 0) return Words;
        }

        throw Refusal($"the file ends before {what}; it is cut short, or is not {expected}");
    }

    public double[] Take(int count, string what)
    {
        Next(what);
        return Again(count, what);
    }

    /// <summary>The first numbers of the line last read.</summary>
    public double[] Again(int count, string what)
    {
        double[] numbers = [.. Words.Take(count).Select(word => Number(word)).OfType<double>()];
        Doubt = Words.Length == count && position > file.Text.Length && !char.IsWhiteSpace(file.Text[^1]) ? "ends on a number with no line end after it; check that it is not cut short" : null;
        return numbers.Length == count ? numbers : throw Refusal($"expected {what}; the file is damaged, or is not {expected}");
    }

    public int Count(double value, string name, int least, int most) =>
        value % 1 == 0 && value >= least && value <= most ? (int)value : throw Refusal($"{name} is {value}, not a whole number from {least} to {most}");
}
