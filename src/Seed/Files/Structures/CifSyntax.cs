namespace Dft.Seed.Files.Structures;

/// <summary>A value of a CIF file, and its line.</summary>
internal readonly record struct CifValue(string Text, int Line);

/// <summary>Splits a CIF file into data blocks. A tag is in lower case, with underscores for dots, and has one value or a loop's column of them.</summary>
internal static class CifSyntax
{
    /// <summary>A loop keeps only the tags that start so, since a file may hold a great many reflections.</summary>
    private static readonly string[] Wanted = ["_cell_", "_atom_site_", "_symmetry_", "_space_group", "_chemical_formula_sum"];

    public static IEnumerable<Dictionary<string, List<CifValue>>> Blocks(TextFile file)
    {
        Dictionary<string, List<CifValue>> block = [];
        List<List<CifValue>?> open = [];
        var (values, looping, opened) = (0, false, 0);
        void Close()
        {
            if (open.Count > 0 && (values == 0 || values % open.Count != 0))
                throw new InputException($"{file.Path}, line {opened}: " + (looping ? $"this loop's {values} values do not fill rows of {open.Count}; the file is damaged" : "this tag has no value"));
            (open, values, looping) = ([], 0, false);
        }

        foreach (var (token, quoted) in Tokens(file))
        {
            bool Is(string word) => !quoted && token.Text.StartsWith(word, StringComparison.OrdinalIgnoreCase);
            if (Is("data_"))
            {
                Close();
                yield return block;
                block = [];
            }
            else if (Is("loop_"))
            {
                Close();
                (looping, opened) = (true, token.Line);
            }
            else if (Is("_"))
            {
                if (!looping || values > 0) Close();
                string tag = token.Text.ToLowerInvariant().Replace('.', '_');
                open.Add(Array.Exists(Wanted, start => tag.StartsWith(start, StringComparison.Ordinal)) ? [] : null);
                if (open[^1] is { } column && !block.TryAdd(tag, column)) throw new InputException($"{file.Path}, line {token.Line}: {tag} is given twice");
                if (!looping) opened = token.Line;
            }
            else
            {
                if (open.Count == 0 || (!looping && values > 0)) throw new InputException($"{file.Path}, line {token.Line}: a value has no tag; quote any value that holds a space");
                open[values++ % open.Count]?.Add(token);
            }
        }

        Close();
        yield return block;
    }

    private static IEnumerable<(CifValue Token, bool Quoted)> Tokens(TextFile file)
    {
        string text = file.Text;
        bool EndsAt(int at) => at >= text.Length || char.IsWhiteSpace(text[at]);
        for (int at = 0, line = 1; at < text.Length; at++)
        {
            char first = text[at];
            if (first == '\n') line++;
            if (EndsAt(at)) continue;
            int end = at + 1;
            if (first == ';' && (at == 0 || text[at - 1] == '\n'))
            {
                end = text.IndexOf("\n;", at, StringComparison.Ordinal) is >= 0 and var close ? close + 1 : throw new InputException($"{file.Path}, line {line}: this text field is never closed");
                yield return (new(text[(at + 1)..end].Trim(), line), true);
                line += text.AsSpan(at..end).Count('\n');
            }
            else if (first is '\'' or '"')
            {
                // A quote closes a value only before white space.
                while (end < text.Length && text[end] != '\n' && !(text[end] == first && EndsAt(end + 1))) end++;
                if (end == text.Length || text[end] == '\n') throw new InputException($"{file.Path}, line {line}: a quote is never closed");
                yield return (new(text[(at + 1)..end], line), true);
            }
            else
            {
                while (first == '#' ? end < text.Length && text[end] != '\n' : !EndsAt(end)) end++;
                if (first != '#') yield return (new(text[at..end], line), false);
                end--;
            }

            at = end;
        }
    }
}
