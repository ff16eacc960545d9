using System.Globalization;
using System.Text.RegularExpressions;
using Dft.Numerics.Algebra;
using Dft.Seed.Files;
using Tomlyn.Model;

namespace Dft.Seed.Jobs;

/// <summary>One table of a job file or a cluster's settings, with typed reads. Each read gives null for a key that is absent, and refuses one that is wrong.</summary>
internal sealed partial class JobTable
{
    private readonly string file;
    private readonly string path;
    private readonly TomlTable table;

    private JobTable(string file, string path, TomlTable table, string[]? known)
    {
        (this.file, this.path, this.table) = (file, path, table);
        foreach (string key in table.Keys.Except(known ?? table.Keys))
        {
            string? home = JobKeys.ByTable.Where(entry => entry.Key != "" && entry.Value.Contains(key)).Select(entry => entry.Key).FirstOrDefault();
            throw Refusal(key, "unknown key; " + (home is not null ? $"it belongs under [{home}]"
                : JobKeys.Nearest(key, known!) is { } meant ? $"did you mean {meant}?" : $"the keys here are {string.Join(", ", known!)}"));
        }
    }

    public string File => file;

    public IEnumerable<string> Keys => table.Keys;

    public static JobTable Parse(TextFile file, string[] known) => new(file.Path, "", TomlDocument.Read(file), known);

    public InputException Refusal(string key, string cause) => new($"{file}: {path}{key}: {cause}");

    public InputException Missing(string key, string example) => Refusal(key, $"is missing; add it, as in {key} = {example}");

    public bool Has(string key) => table.ContainsKey(key);

    /// <summary>Refuses the first of these keys that is present.</summary>
    public void Forbid(string cause, params string[] keys)
    {
        if (Array.Find(keys, Has) is { } key) throw Refusal(key, cause);
    }

    /// <summary>Refuses the first key that is not one of these.</summary>
    public void Allow(string owner, params string[] keys) => Forbid($"is not a key of {owner}, which takes {string.Join(", ", keys)}", [.. Keys.Except(keys)]);

    public bool IsText(string key) => table.TryGetValue(key, out object? value) && value is string;

    /// <summary>The values of a list, as they were parsed.</summary>
    public object[]? Items(string key) => Get<TomlArray>(key, "a list of values in square brackets")?.OfType<object>().ToArray();

    /// <summary>A copy in which a key of a table, or of the last of a list of tables, has a value.</summary>
    public JobTable With(string home, string key, object value)
    {
        static TomlTable Copy(TomlTable source, string key, object value)
        {
            var copy = new TomlTable();
            foreach (var entry in source) copy[entry.Key] = entry.Value;
            copy[key] = value;
            return copy;
        }

        if (home != "defects") return new(file, path, Copy(table, home, Copy(Table(home).table, key, value)), null);
        var (entries, list) = (Tables(home), new TomlTableArray());
        foreach (var entry in entries) list.Add(entry == entries[^1] ? Copy(entry.table, key, value) : entry.table);
        return new(file, path, Copy(table, home, list), null);
    }

    /// <summary>A table, which is empty if absent.</summary>
    public JobTable Table(string key) => new(file, $"{path}{key}.", Get<TomlTable>(key, $"a table, as in [{path}{key}]") ?? [], JobKeys.ByTable.GetValueOrDefault(key));

    public IReadOnlyList<JobTable> Tables(string key) => [.. (table.TryGetValue(key, out object? value) ? value : new TomlArray()) switch
    {
        TomlTableArray tables => tables.Select(Entry(key)),
        TomlArray items when items.All(item => item is TomlTable) => items.Cast<TomlTable>().Select(Entry(key)),
        _ => throw Refusal(key, $"must be a list of tables; start each with [[{key}]], in double brackets"),
    }];

    public string? Text(string key) => Get<string>(key, "text in quotes");

    public bool? Flag(string key) => (bool?)(!table.TryGetValue(key, out object? value) || value is bool ? value : throw Refusal(key, "must be true or false, without quotes"));

    /// <summary>One of some words, in any letter case.</summary>
    public string? Choice(string key, params string[] choices) => Text(key) is not { } text ? null
        : Array.Find(choices, choice => choice.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? throw Refusal(key, $"\"{text}\" is not supported; use {string.Join(" or ", choices.Select(choice => $"\"{choice}\""))}");

    public long? Count(string key, long least, double most) => table.TryGetValue(key, out object? value) ? Whole(key, Number(key, value), least, most) : null;

    public Int3? Counts(string key, int most) => Numbers(key, 3) is { } values ? Int3.Of(axis => (int)Whole(key, values[axis], 1, most)) : null;

    public double[]? Numbers(string key, int count) => table.TryGetValue(key, out object? value) ? Numbers(key, value, count) : null;

    /// <summary>A vector in units of a cell's, or a plane's indices.</summary>
    public Vec3? Vector(string key, double largest) => Numbers(key, 3) is not [var x, var y, var z] ? null
        : new Vec3(x, y, z) is var vector && vector.MaxAbs <= largest ? vector : throw Refusal(key, $"has a component beyond {largest}; it is in units of the cell's vectors");

    public Vec3[]? Vectors(string key) => Get<TomlArray>(key, "a list of rows, as in [[0, 0, 0], [0.5, 0.5, 0.5]]") is { } rows
        ? Vec3.Unflatten(rows.SelectMany(row => Numbers(key, row, 3))) : null;

    public string[]? Texts(string key) => Get<TomlArray>(key, "a list of texts in quotes")?.Select(item => item as string ?? throw Refusal(key, "must be a list of texts in quotes")).ToArray();

    /// <summary>A number with its unit, in atomic units, between two bounds that are written with theirs.</summary>
    public double? Quantity(string key, Dimension dimension, string least, string most)
    {
        if (!table.TryGetValue(key, out object? value)) return null;
        double? Parse(string text) => NumberAndUnit().Match(text) is { Success: true } match
            ? double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture) * dimension.SizeOf(match.Groups[2].Value) : null;
        string units = string.Join(", ", dimension.Units.Select(unit => unit.Name));
        if (value is not string text) throw Refusal(key, $"needs a unit of {dimension.Name} ({units}), in quotes with the number, as in \"{(value is long or double ? value : 1)} {dimension.Units[0].Name}\"");
        double quantity = Parse(text) ?? throw Refusal(key, $"\"{text}\" is not a number, with a point for decimals, and a unit of {dimension.Name} ({units})");
        return quantity >= Parse(least) && quantity <= Parse(most) ? quantity : throw Refusal(key, $"{text} is outside {least} to {most}");
    }

    [GeneratedRegex(@"^\s*([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)\s*(\S*)\s*$", RegexOptions.NonBacktracking)]
    private static partial Regex NumberAndUnit();

    private Func<TomlTable, int, JobTable> Entry(string key) => (entry, index) => new(file, $"{key}[{index + 1}].", entry, JobKeys.ByTable[key]);

    private T? Get<T>(string key, string what)
        where T : class => !table.TryGetValue(key, out object? value) ? null : value as T ?? throw Refusal(key, $"must be {what}");

    private double[] Numbers(string key, object? value, int count) =>
        value is TomlArray items && items.Count == count ? [.. items.Select(item => Number(key, item))] : throw Refusal(key, $"needs {count} numbers in square brackets");

    private double Number(string key, object? value) => value switch
    {
        long whole => whole,
        double real when double.IsFinite(real) => real,
        _ => throw Refusal(key, "must hold finite numbers, without quotes"),
    };

    private long Whole(string key, double value, long least, double most) =>
        value % 1 == 0 && value >= least && value <= most ? (long)value : throw Refusal(key, $"{value} is not a whole number from {least} to {most:G6}");
}
