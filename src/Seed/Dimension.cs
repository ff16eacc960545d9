using System.Globalization;
using System.Text.RegularExpressions;

namespace Dft.Seed;

/// <summary>One spelling of a unit, and its size in atomic units.</summary>
internal readonly record struct NamedUnit(string Name, double Size);

/// <summary>A kind of quantity, such as length, and the units in which a user may give it.</summary>
internal sealed partial record Dimension(string Name, ImmutableArray<NamedUnit> Units)
{
    // Unicode has two characters that look like Å. The units are spelt with the letter.
    private const char AngstromSign = '\u212B';
    private const char LetterAWithRing = '\u00C5';

    /// <summary>The size of a unit in atomic units, or null if it is not a unit of this dimension.</summary>
    public double? SizeOf(string unit)
    {
        // Letter case is ignored, except that MeV is not taken for meV, which is a billion times smaller.
        if (unit.StartsWith("Me", StringComparison.Ordinal))
        {
            return null;
        }

        string name = unit.Replace(AngstromSign, LetterAWithRing);
        foreach (var known in Units)
        {
            if (known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                return known.Size;
            }
        }

        return null;
    }

    /// <summary>A text such as "0.8 eV" in atomic units, or null if it is no such quantity.</summary>
    public double? Parse(string text)
    {
        var match = NumberAndUnit().Match(text);
        if (!match.Success)
        {
            return null;
        }

        double number = double.Parse(match.Groups["number"].Value, CultureInfo.InvariantCulture);
        return number * SizeOf(match.Groups["unit"].Value);
    }

    [GeneratedRegex(
        @"^\s*(?<number>[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)\s*(?<unit>\S*)\s*$",
        RegexOptions.NonBacktracking
    )]
    private static partial Regex NumberAndUnit();
}
