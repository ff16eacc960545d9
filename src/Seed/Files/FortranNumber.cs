using System.Globalization;

namespace Dft.Seed.Files;

/// <summary>
/// Numbers as Fortran programs write them. The exponent may be marked by D, as in 1.5D-03. An exponent of
/// three digits may have no letter at all, as in 1.5-103.
/// </summary>
internal static class FortranNumber
{
    /// <summary>No number in any input is this large, and no product of a few such overflows.</summary>
    private const double Largest = 1e30;

    private const int MostCharacters = 100;

    /// <summary>The value of a word, or null if it is not a number of a reasonable size.</summary>
    public static double? Parse(ReadOnlySpan<char> word)
    {
        if (word.Length > MostCharacters || word.Contains('\0'))
        {
            return null;
        }

        string text = WithStandardExponent(word);
        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
        {
            return null;
        }

        return Math.Abs(value) < Largest ? value : null;
    }

    public static bool IsNumber(string word) => Parse(word) is not null;

    private static string WithStandardExponent(ReadOnlySpan<char> word)
    {
        bool lacksLetter = word is [.., >= '0' and <= '9', '-', _, _, _];
        if (lacksLetter)
        {
            return $"{word[..^4]}E{word[^4..]}";
        }

        return word.ToString().Replace('D', 'E').Replace('d', 'e');
    }
}
