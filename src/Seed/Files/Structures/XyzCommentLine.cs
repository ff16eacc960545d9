using System.Text.RegularExpressions;

namespace Dft.Seed.Files.Structures;

/// <summary>The second line of an XYZ frame. In extended XYZ it holds pairs of key=value.</summary>
internal sealed partial class XyzCommentLine
{
    private const int MostKeys = 1000;
    private const int MostListItems = 100;

    private const string Key = @"""[^""]*""|[^\s=""]+";

    // The ways to write a value.
    private const string DoubleQuoted = @"""(?:[^""\\]|\\.)*""";
    private const string SingleQuoted = "'[^']*'";
    private const string InBraces = @"\{[^}]*\}";
    private const string InNestedBrackets = @"\[(?:[^\[\]]|\[[^\[\]]*\])*\]";
    private const string Value = $@"{DoubleQuoted}|{SingleQuoted}|{InBraces}|{InNestedBrackets}|\S+";

    private static readonly char[] ListSeparators = [' ', '\t', ',', '[', ']', '{', '}'];

    private readonly string text;
    private readonly Dictionary<string, string> values = new(StringComparer.OrdinalIgnoreCase);

    public XyzCommentLine(string text)
    {
        this.text = text;
        foreach (var pair in KeyAndValue().Matches(text).Take(MostKeys))
        {
            var value = pair.Groups["value"];
            if (value.Success)
            {
                string key = pair.Groups["key"].Value.Trim('"');
                values[key] = value.Value.Trim('"', '\'');
            }
        }
    }

    /// <summary>Whether the line hints that the positions are in atomic units.</summary>
    public bool MentionsBohr => Bohr().IsMatch(text);

    /// <summary>Whether pbc, the periodic boundary conditions, are off along any vector.</summary>
    public bool HasOpenBoundary => List("pbc").Any(flag => flag is ['F' or 'f' or '0', ..]);

    public bool Has(string key) => values.ContainsKey(key);

    /// <summary>A key's value, or null if it is absent.</summary>
    public string? Text(string key) => values.GetValueOrDefault(key);

    /// <summary>The items of a key's value, without any nesting. An absent key has none.</summary>
    public string[] List(string key) =>
        (Text(key) ?? "").Split(ListSeparators, MostListItems, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>
    /// The value is optional. So a quoted text that stands alone is matched whole, and nothing inside it is
    /// taken for a key.
    /// </summary>
    [GeneratedRegex($@"(?<key>{Key})(?:\s*=\s*(?<value>{Value}))?", RegexOptions.NonBacktracking)]
    private static partial Regex KeyAndValue();

    [GeneratedRegex(@"bohr|\ba\.u\.|atomic units", RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex Bohr();
}
