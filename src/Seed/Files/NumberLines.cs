namespace Dft.Seed.Files;

/// <summary>
/// Reads a file as Fortran's list-directed input does: some numbers from the start of each line that is not
/// blank. The rest of a line is a comment. Each read takes a description of what it expects, for the error
/// message.
/// </summary>
/// <param name="file">The text.</param>
/// <param name="expectedFormat">What kind of file it should be, for the messages.</param>
/// <param name="start">The index of the character at which to begin.</param>
internal sealed class NumberLines(TextFile file, string expectedFormat, int start = 0)
{
    private const int MostWords = 1000;

    private static readonly char[] Separators = [' ', '\t', ',', '\n'];

    /// <summary>The index of the first character after the current line and its line end.</summary>
    private int position = start;

    private int lineNumber = file.Text.AsSpan(0, start).Count('\n');

    public TextFile File => file;

    /// <summary>Whether only white space follows the current line.</summary>
    public bool AtEnd => file.Text.AsSpan(Math.Min(position, file.Text.Length)).IsWhiteSpace();

    /// <summary>The current line, which is the one last read.</summary>
    public string Text { get; private set; } = "";

    /// <summary>The words of the current line.</summary>
    public string[] Words { get; private set; } = [];

    /// <summary>Whether a blank line came just before the current line.</summary>
    public bool FollowsBlank { get; private set; }

    /// <summary>
    /// Set if the numbers last read reach the very end of the file. Digits that were cut off there would
    /// leave no other trace.
    /// </summary>
    public string? TruncationWarning { get; private set; }

    /// <summary>An error that names the file and the current line.</summary>
    public InputException Refusal(string cause) => file.Refusal(lineNumber, cause);

    /// <summary>Moves to the next line that has words, and returns them.</summary>
    public string[] ReadWords(string what)
    {
        FollowsBlank = false;
        while (position < file.Text.Length)
        {
            var line = ReadLine();
            if (!line.IsWhiteSpace())
            {
                Text = line.ToString();
                Words = Text.Split(Separators, MostWords, StringSplitOptions.RemoveEmptyEntries);
                if (Words.Length > 0)
                {
                    return Words;
                }
            }

            FollowsBlank = true;
        }

        throw Refusal($"the file ends before {what}; it is cut short, or is not {expectedFormat}");
    }

    /// <summary>Moves to the next line that has words, and returns its first numbers.</summary>
    public double[] ReadNumbers(int count, string what)
    {
        ReadWords(what);
        return CurrentNumbers(count, what);
    }

    /// <summary>The first numbers of the current line.</summary>
    public double[] CurrentNumbers(int count, string what)
    {
        var numbers = new double[count];
        for (int i = 0; i < count; i++)
        {
            double? number = i < Words.Length ? FortranNumber.Parse(Words[i]) : null;
            if (number is null)
            {
                throw Refusal($"expected {what}; the file is damaged, or is not {expectedFormat}");
            }

            numbers[i] = number.Value;
        }

        bool lacksLineEnd = position > file.Text.Length && !char.IsWhiteSpace(file.Text[^1]);
        TruncationWarning =
            lacksLineEnd && Words.Length == count
                ? "ends on a number with no line end after it; check that it is not cut short"
                : null;
        return numbers;
    }

    /// <summary>A value of the current line as an integer, which must lie within the bounds.</summary>
    public int WholeNumber(double value, string name, int least, int most)
    {
        if (value % 1 == 0 && value >= least && value <= most)
        {
            return (int)value;
        }

        throw Refusal($"{name} is {value}, not a whole number from {least} to {most}");
    }

    private ReadOnlySpan<char> ReadLine()
    {
        int lineEnd = file.Text.IndexOf('\n', position);
        int end = lineEnd >= 0 ? lineEnd : file.Text.Length;
        var line = file.Text.AsSpan(position..end);
        position = end + 1;
        lineNumber++;
        return line;
    }
}
