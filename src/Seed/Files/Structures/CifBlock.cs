namespace Dft.Seed.Files.Structures;

/// <summary>
/// One data block of a CIF file. Each tag has a column of values: the many of a loop, or else just one. Tags
/// are spelt in lower case, with underscores in place of dots.
/// </summary>
internal sealed class CifBlock(TextFile file)
{
    private readonly Dictionary<string, List<CifToken>> columns = [];

    /// <summary>Adds a tag's column, or returns false if the block has that tag already.</summary>
    public bool TryAdd(string tag, List<CifToken> column) => columns.TryAdd(tag, column);

    public bool Has(string tag) => columns.ContainsKey(tag);

    /// <summary>A tag's values, or null if it is absent.</summary>
    public List<CifToken>? OptionalColumn(string tag) => columns.GetValueOrDefault(tag);

    public List<CifToken> Column(string tag) =>
        OptionalColumn(tag) ?? throw file.Refusal($"has no {tag}; the file is damaged or cut short");

    /// <summary>A value as a number. An uncertainty in brackets, as in 3.209(2), is dropped.</summary>
    public double Number(CifToken value) =>
        FortranNumber.Parse(WithoutUncertainty(value.Text)) ?? throw Refusal(value, "expected a number");

    /// <summary>An error that names the file and the line of a value.</summary>
    public InputException Refusal(CifToken value, string cause) => file.Refusal(value.Line, cause);

    private static string WithoutUncertainty(string text)
    {
        if (text.Split('(') is [var number, [.. var digits, ')']] && digits.All(char.IsAsciiDigit))
        {
            return number;
        }

        return text;
    }
}
