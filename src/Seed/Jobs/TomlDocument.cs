using Dft.Seed.Files;
using Tomlyn;
using Tomlyn.Model;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Dft.Seed.Jobs;

/// <summary>
/// Makes a file's tables from Tomlyn's syntax tree. Tomlyn's own deserializer (2.11) silently drops the earlier [[defects]]
/// when another table stands between two of them.
/// </summary>
internal sealed class TomlDocument(string path)
{
    public static TomlTable Read(TextFile file)
    {
        try
        {
            return new TomlDocument(file.Path).Root(SyntaxParser.Parse(file.Text, file.Path, validate: true));
        }
        catch (TomlException error)
        {
            throw new InputException($"{file.Path}: not valid TOML: {error.Message}");
        }
    }

    private static string[] Names(KeySyntax key) =>
        [.. key.DotKeys.Select(dotted => dotted.Key).Prepend(key.Key).Select(name => name is StringValueSyntax quoted ? quoted.Value! : ((BareKeySyntax)name!).Key!.Text!)];

    private TomlTable Root(DocumentSyntax document)
    {
        if (document.HasErrors) throw Invalid(document.Diagnostics[0].Span, document.Diagnostics[0].Message);
        var root = Fill([], document.KeyValues);
        foreach (var header in document.Tables)
        {
            string[] names = Names(header.Name!);
            if (header is TableArraySyntax)
            {
                var parent = Descend(root, names[..^1], header);
                if (!parent.ContainsKey(names[^1])) parent[names[^1]] = new TomlTableArray();
                (parent[names[^1]] as TomlTableArray ?? throw Twice(header, names[^1])).Add([]);
            }

            Fill(Descend(root, names, header), header.Items);
        }

        return root;
    }

    /// <summary>The table that some names lead to, made if it is new. A list of tables stands for its last.</summary>
    private TomlTable Descend(TomlTable from, string[] names, SyntaxNode at) => names.Aggregate(from, (table, name) =>
        (table.TryGetValue(name, out object? known) ? known : table[name] = new TomlTable()) switch
        {
            TomlTable inner => inner,
            TomlTableArray list => list[^1],
            _ => throw Twice(at, name),
        });

    private TomlTable Fill(TomlTable table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (var pair in pairs)
        {
            string[] names = Names(pair.Key!);
            if (!Descend(table, names[..^1], pair).TryAdd(names[^1], Value(pair.Value!))) throw Twice(pair, names[^1]);
        }

        return table;
    }

    private object Value(ValueSyntax value)
    {
        if (value is not ArraySyntax array)
        {
            return value switch
            {
                StringValueSyntax text => text.Value!,
                IntegerValueSyntax whole => whole.Value,
                FloatValueSyntax real => real.Value,
                BooleanValueSyntax flag => flag.Value,
                InlineTableSyntax table => Fill([], table.Items.Select(item => item.KeyValue!)),
                _ => ((DateTimeValueSyntax)value).Value,
            };
        }

        var items = new TomlArray();
        foreach (var item in array.Items) items.Add(Value(item.Value!));
        return items;
    }

    private InputException Twice(SyntaxNode at, string name) => Invalid(at.Span, $"{name} is defined twice");

    private InputException Invalid(SourceSpan at, string cause) => new($"{path}, line {at.Start.Line + 1}: not valid TOML: {cause}");
}
