using Dft.Seed.Files;
using Tomlyn;
using Tomlyn.Model;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Dft.Seed.Jobs;

/// <summary>
/// Builds the tables of a TOML file (toml.io) from Tomlyn's syntax tree. Tomlyn's own deserializer is not
/// used, because version 2.11 silently drops the earlier [[defects]] when another table stands between two of
/// them.
/// </summary>
internal sealed class TomlDocument(TextFile file)
{
    public static TomlTable Read(TextFile file)
    {
        try
        {
            var syntax = SyntaxParser.Parse(file.Text, file.Path, validate: true);
            return new TomlDocument(file).BuildRoot(syntax);
        }
        catch (TomlException error)
        {
            throw file.Refusal($"not valid TOML: {error.Message}");
        }
    }

    /// <summary>The parts of a dotted key, such as electrons.potentials.Mg.</summary>
    private static string[] Names(KeySyntax key)
    {
        var parts = key.DotKeys.Select(dotted => dotted.Key).Prepend(key.Key);
        return [.. parts.Select(Name)];
    }

    private static string Name(SyntaxNode? part) =>
        part is StringValueSyntax quoted ? quoted.Value! : ((BareKeySyntax)part!).Key!.Text!;

    private TomlTable BuildRoot(DocumentSyntax document)
    {
        if (document.HasErrors)
        {
            var firstError = document.Diagnostics[0];
            throw Invalid(firstError.Span, firstError.Message);
        }

        var root = new TomlTable();
        AddPairs(root, document.KeyValues);
        foreach (var section in document.Tables)
        {
            string[] names = Names(section.Name!);
            if (section is TableArraySyntax)
            {
                AppendToTableArray(root, names, section);
            }

            AddPairs(Descend(root, names, section), section.Items);
        }

        return root;
    }

    /// <summary>Each header in double brackets adds an empty table to the list of that name.</summary>
    private void AppendToTableArray(TomlTable root, string[] names, SyntaxNode header)
    {
        var parent = Descend(root, names[..^1], header);
        string name = names[^1];
        if (!parent.ContainsKey(name))
        {
            parent[name] = new TomlTableArray();
        }

        var tables = parent[name] as TomlTableArray ?? throw DefinedTwice(header, name);
        tables.Add(new TomlTable());
    }

    /// <summary>
    /// The table that a path of names leads to, which is made if it is new. The name of a list of tables
    /// leads to its last table.
    /// </summary>
    private TomlTable Descend(TomlTable start, string[] names, SyntaxNode source)
    {
        var table = start;
        foreach (string name in names)
        {
            if (!table.ContainsKey(name))
            {
                table[name] = new TomlTable();
            }

            table = table[name] switch
            {
                TomlTable inner => inner,
                TomlTableArray tables => tables[^1],
                _ => throw DefinedTwice(source, name),
            };
        }

        return table;
    }

    private void AddPairs(TomlTable table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (var pair in pairs)
        {
            string[] names = Names(pair.Key!);
            var parent = Descend(table, names[..^1], pair);
            if (!parent.TryAdd(names[^1], BuildValue(pair.Value!)))
            {
                throw DefinedTwice(pair, names[^1]);
            }
        }
    }

    private object BuildValue(ValueSyntax value)
    {
        return value switch
        {
            StringValueSyntax text => text.Value!,
            IntegerValueSyntax whole => whole.Value,
            FloatValueSyntax real => real.Value,
            BooleanValueSyntax flag => flag.Value,
            ArraySyntax array => BuildArray(array),
            InlineTableSyntax table => BuildInlineTable(table),
            _ => ((DateTimeValueSyntax)value).Value,
        };
    }

    private TomlArray BuildArray(ArraySyntax syntax)
    {
        var array = new TomlArray();
        foreach (var item in syntax.Items)
        {
            array.Add(BuildValue(item.Value!));
        }

        return array;
    }

    private TomlTable BuildInlineTable(InlineTableSyntax syntax)
    {
        var table = new TomlTable();
        AddPairs(table, syntax.Items.Select(item => item.KeyValue!));
        return table;
    }

    private InputException DefinedTwice(SyntaxNode source, string name) =>
        Invalid(source.Span, $"{name} is defined twice");

    private InputException Invalid(SourceSpan span, string cause) =>
        file.Refusal(span.Start.Line + 1, $"not valid TOML: {cause}");
}
