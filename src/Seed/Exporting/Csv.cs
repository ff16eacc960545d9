using System.Globalization;

namespace Dft.Seed.Exporting;

/// <summary>Comma-separated values, by RFC 4180.</summary>
internal static class Csv
{
    public static string Of(IEnumerable<string[]> rows) => string.Concat(rows.Select(Line));

    private static string Line(string[] cells) => string.Join(',', cells.Select(Escape)) + "\r\n";

    private static string Escape(string cell)
    {
        // An apostrophe makes a spreadsheet show the text, where it would otherwise evaluate it.
        string text = LooksLikeFormula(cell) ? "'" + cell : cell;
        if (!text.AsSpan().ContainsAny(",\"\r\n"))
            return text;

        return '"' + text.Replace("\"", "\"\"", StringComparison.Ordinal) + '"';
    }

    private static bool LooksLikeFormula(string cell) =>
        cell is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
        && !double.TryParse(cell, NumberStyles.Float, null, out _);
}
