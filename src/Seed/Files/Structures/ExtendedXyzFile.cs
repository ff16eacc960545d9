using System.Text.RegularExpressions;
using Dft.Numerics.Algebra;

namespace Dft.Seed.Files.Structures;

/// <summary>
/// Extended XYZ. Each frame is a count, a line of keys and values, and a row for each atom in the columns that Properties lists.
/// A molecule may be plain XYZ, whose second line is any comment or none.
/// </summary>
internal static partial class ExtendedXyzFile
{
    private const int MostKeys = 1000;

    public static IEnumerable<Structure> Read(TextFile file, bool isolated)
    {
        var lines = new NumberLines(file, StructureFile.Formats);
        while (!lines.AtEnd) yield return Frame(lines, isolated);
    }

    private static Structure Frame(NumberLines lines, bool isolated)
    {
        if (lines.Next("the number of atoms") is not [var word] || !int.TryParse(word, out int count) || count < 1)
            throw lines.Refusal("expected the number of atoms, alone on its line; the count before may be wrong");
        if (StructureFile.Excess(count) is { } excess) throw lines.Refusal(excess);
        lines.Next("the line of keys");
        bool readAhead = isolated && lines.FollowsBlank;
        bool saysBohr = isolated && !readAhead && Bohr().IsMatch(lines.Text);
        var keys = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var pair in Pair().Matches(readAhead ? "" : lines.Text).Take(MostKeys).Where(pair => pair.Groups[2].Success)) keys[pair.Groups[1].Value.Trim('"')] = pair.Groups[2].Value.Trim('"', '\'');
        static string[] Items(string value) => value.Split([' ', '\t', ',', '[', ']', '{', '}'], 100, StringSplitOptions.RemoveEmptyEntries);

        var cell = isolated ? Mat3.Identity : Items(keys.GetValueOrDefault("Lattice") ?? throw lines.Refusal("there is no Lattice, so this is plain XYZ, which has no cell; write it as extended XYZ"))
            .Select(item => NumberLines.Number(item)).ToArray() is { Length: 9 } numbers && !numbers.Contains(null) && Vec3.Unflatten(numbers.OfType<double>()) is [var a, var b, var c]
            ? StructureFile.InBohr(new(a, b, c), lines.Refusal) : throw lines.Refusal("Lattice needs nine numbers");
        var (columns, width) = Columns(keys.GetValueOrDefault("Properties", "species:S:1:pos:R:3"), lines);
        int Column(int size, params string[] names) => names.Select(name => columns.GetValueOrDefault(name)).Where(column => column.Size == size).Select(column => (int?)column.First).FirstOrDefault()
            ?? throw lines.Refusal($"Properties has no {names[0]} of {size} columns");
        var (species, position, toFractional) = (Column(1, "species", "element", "symbols", "Z", "numbers"), Column(3, "pos", "positions"), cell.Inverse / Units.AngstromPerBohr);

        (string, Vec3) Atom(int atom)
        {
            if (atom > 0 || !readAhead) lines.Next($"atom {atom + 1} of {count}");
            string[] words = [.. Word().Matches(lines.Text).Take(width + 1).Select(match => match.Value.Trim('"'))];
            if (words.Length < width || (words.Length > width && keys.ContainsKey("Properties"))) throw lines.Refusal($"expected the {width} columns of atom {atom + 1} of {count}");
            string symbol = (NumberLines.Number(words[species]) is { } number ? ChemicalElements.Symbol(number) : StructureFile.Element(words[species]))
                ?? throw lines.Refusal($"column {species + 1} names no element");
            return (symbol, Vec3.Of(axis => NumberLines.Number(words[position + axis]) ?? throw lines.Refusal($"column {position + axis + 1} is not a number")) * toFractional);
        }

        bool open = Items(keys.GetValueOrDefault("pbc", "")).Any(flag => flag is ['F' or 'f' or '0', ..]);
        string?[] warnings =
        [
            isolated && keys.ContainsKey("Lattice") && !open ? StructureFile.AsMolecule : null,
            !isolated && open ? "is not periodic along every vector, and is taken to be" : null,
            saysBohr ? "has a comment that speaks of bohr, but XYZ is read in Å; for bohr, give positions and unit in the job" : null,
        ];
        return new(cell, [.. Enumerable.Range(0, count).Select(Atom)], [.. warnings.OfType<string>()]);
    }

    private static (Dictionary<string, (int First, int Size)> Columns, int Width) Columns(string properties, NumberLines lines)
    {
        var (columns, width) = (new Dictionary<string, (int, int)>(StringComparer.OrdinalIgnoreCase), 0);
        foreach (string[] property in properties.Split(':', 3000).Chunk(3))
        {
            if (property is not [var name, [_], var text] || !int.TryParse(text, out int size) || size is < 1 or > 10_000) throw lines.Refusal("Properties must be triples of name:type:columns");
            (columns[name], width) = ((width, size), width + size);
        }

        return (columns, width);
    }

    [GeneratedRegex(@"bohr|\ba\.u\.|atomic units", RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex Bohr();

    /// <summary>A quoted text without a key is matched too, so that nothing inside it is taken for a key.</summary>
    [GeneratedRegex("""("[^"]*"|[^\s="]+)(?:\s*=\s*("(?:[^"\\]|\\.)*"|'[^']*'|\{[^}]*\}|\[(?:[^\[\]]|\[[^\[\]]*\])*\]|\S+))?""", RegexOptions.NonBacktracking)]
    private static partial Regex Pair();

    [GeneratedRegex("""
        "[^"]*"|\S+
        """, RegexOptions.NonBacktracking)]
    private static partial Regex Word();
}
