namespace Dft.Seed.Exporting;

/// <summary>RFC 4180. Text that a spreadsheet would take for a formula gets an apostrophe in front.</summary>
internal static class Csv
{
    public static string Of(IEnumerable<string[]> rows) => string.Concat(rows.Select(row => string.Join(',', row.Select(Cell)) + "\r\n"));

    private static string Cell(string text)
    {
        if (text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] && !double.TryParse(text, System.Globalization.NumberStyles.Float, null, out _)) text = "'" + text;
        return text.AsSpan().ContainsAny(",\"\r\n") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
