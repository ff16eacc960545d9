using Dft.Seed.Files;
using Tomlyn.Model;

namespace Dft.Seed.Jobs;

/// <summary>
/// One table of a job file, or of a cluster's settings. This part checks its keys and gives the tables inside
/// it. JobTable.Values.cs reads its values.
/// </summary>
internal sealed partial class JobTable
{
    /// <summary>What precedes a key in messages, such as "electrons." or "defects[2].".</summary>
    private readonly string keyPrefix;

    private readonly TomlTable table;

    /// <summary>Refuses any key that is not a known one. If those are null, every key is allowed.</summary>
    private JobTable(string file, string keyPrefix, TomlTable table, string[]? knownKeys)
    {
        File = file;
        this.keyPrefix = keyPrefix;
        this.table = table;
        if (knownKeys is not null && Keys.Except(knownKeys).FirstOrDefault() is { } unknown)
        {
            throw Refusal(unknown, $"unknown key; {AdviceForUnknownKey(unknown, knownKeys)}");
        }
    }

    /// <summary>The path of the file that holds the table.</summary>
    public string File { get; }

    public IEnumerable<string> Keys => table.Keys;

    /// <summary>The top-level table of a file, which may hold only the known keys.</summary>
    public static JobTable Parse(TextFile file, string[] known) =>
        new(file.Path, keyPrefix: "", TomlDocument.Read(file), known);

    /// <summary>An error that names the file and a key of this table.</summary>
    public InputException Refusal(string key, string cause) => new($"{File}: {keyPrefix}{key}: {cause}");

    /// <summary>The error for a required key that is absent, with an example of its value.</summary>
    public InputException Missing(string key, string example) =>
        Refusal(key, $"is missing; add it, as in {key} = {example}");

    public bool Has(string key) => table.ContainsKey(key);

    /// <summary>Refuses the first of these keys that is present.</summary>
    public void Forbid(string cause, params string[] keys)
    {
        if (Array.Find(keys, Has) is { } key)
        {
            throw Refusal(key, cause);
        }
    }

    /// <summary>Refuses the first key that is not one of these.</summary>
    /// <param name="owner">What the table describes, for the message.</param>
    /// <param name="keys">The keys that it takes.</param>
    public void Allow(string owner, params string[] keys) =>
        Forbid($"is not a key of {owner}, which takes {string.Join(", ", keys)}", [.. Keys.Except(keys)]);

    /// <summary>A table inside this one. It is empty if it is absent.</summary>
    public JobTable Table(string key)
    {
        string name = keyPrefix + key;
        var inner = Get<TomlTable>(key, $"a table, as in [{name}]") ?? [];
        return new JobTable(File, $"{name}.", inner, JobKeys.ByTable.GetValueOrDefault(key));
    }

    /// <summary>A list of tables, such as [[defects]]. It is empty if it is absent.</summary>
    public IReadOnlyList<JobTable> Tables(string key)
    {
        if (!table.TryGetValue(key, out object? value))
        {
            return [];
        }

        IEnumerable<TomlTable> entries = value switch
        {
            TomlTableArray tables => tables,
            TomlArray items when items.All(item => item is TomlTable) => items.Cast<TomlTable>(),
            _ => throw Refusal(
                key,
                $"must be a list of tables; start each with [[{key}]], in double brackets"
            ),
        };
        JobTable Entry(TomlTable entry, int index) =>
            new(File, $"{key}[{index + 1}].", entry, JobKeys.ByTable[key]);

        return [.. entries.Select(Entry)];
    }

    /// <summary>A copy of the job in which one key has a new value.</summary>
    /// <param name="tableName">The table that holds the key. For "defects" it is the last defect.</param>
    /// <param name="key">The key, which need not be present yet.</param>
    /// <param name="value">The value, as the TOML parser gives it.</param>
    public JobTable With(string tableName, string key, object value)
    {
        object changed =
            tableName == "defects"
                ? CopyWithLastChanged(Tables(tableName), key, value)
                : CopyWith(Table(tableName).table, key, value);
        return new JobTable(File, keyPrefix, CopyWith(table, tableName, changed), knownKeys: null);
    }

    private static TomlTable CopyWith(TomlTable source, string key, object value)
    {
        var copy = new TomlTable();
        foreach (var entry in source)
        {
            copy[entry.Key] = entry.Value;
        }

        copy[key] = value;
        return copy;
    }

    private static TomlTableArray CopyWithLastChanged(
        IReadOnlyList<JobTable> entries,
        string key,
        object value
    )
    {
        var copy = new TomlTableArray();
        for (int i = 0; i < entries.Count; i++)
        {
            bool isLast = i == entries.Count - 1;
            copy.Add(isLast ? CopyWith(entries[i].table, key, value) : entries[i].table);
        }

        return copy;
    }

    /// <summary>The table where the key belongs, else a likely spelling, else the list of keys.</summary>
    private static string AdviceForUnknownKey(string key, string[] knownKeys)
    {
        foreach (var (tableName, keys) in JobKeys.ByTable)
        {
            if (tableName != "" && keys.Contains(key))
            {
                return $"it belongs under [{tableName}]";
            }
        }

        return JobKeys.Nearest(key, knownKeys) is { } meant
            ? $"did you mean {meant}?"
            : $"the keys here are {string.Join(", ", knownKeys)}";
    }
}
