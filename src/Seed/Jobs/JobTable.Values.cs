using Dft.Numerics.Algebra;
using Tomlyn.Model;

namespace Dft.Seed.Jobs;

// The typed reads. Each gives null for a key that is absent, and refuses a value that is wrong.
internal sealed partial class JobTable
{
    public bool IsText(string key) => table.TryGetValue(key, out object? value) && value is string;

    public string? Text(string key) => Get<string>(key, "text in quotes");

    public string[]? Texts(string key)
    {
        const string Expected = "a list of texts in quotes";
        string AsText(object? item) => item as string ?? throw Refusal(key, $"must be {Expected}");

        return Get<TomlArray>(key, Expected)?.Select(AsText).ToArray();
    }

    /// <summary>One of the choices, which the file may spell in any letter case.</summary>
    public string? Choice(string key, params string[] choices)
    {
        if (Text(key) is not { } text)
        {
            return null;
        }

        foreach (string choice in choices)
        {
            if (choice.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase))
            {
                return choice;
            }
        }

        string alternatives = string.Join(" or ", choices.Select(choice => $"\"{choice}\""));
        throw Refusal(key, $"\"{text}\" is not supported; use {alternatives}");
    }

    public bool? Flag(string key)
    {
        if (!table.TryGetValue(key, out object? value))
        {
            return null;
        }

        return value is bool flag ? flag : throw Refusal(key, "must be true or false, without quotes");
    }

    /// <summary>The values of a list, as the TOML parser gives them.</summary>
    public object[]? Items(string key) =>
        Get<TomlArray>(key, "a list of values in square brackets")?.OfType<object>().ToArray();

    /// <summary>A whole number within the bounds. It may be written as a real one, such as 1e6.</summary>
    public long? Count(string key, long least, double most)
    {
        if (!table.TryGetValue(key, out object? value))
        {
            return null;
        }

        return AsWholeNumber(key, AsNumber(key, value), least, most);
    }

    /// <summary>Three whole numbers, each at least one.</summary>
    public Int3? Counts(string key, int most)
    {
        if (Numbers(key, 3) is not { } values)
        {
            return null;
        }

        return Int3.Of(axis => (int)AsWholeNumber(key, values[axis], least: 1, most));
    }

    /// <summary>A list of exactly so many numbers.</summary>
    public double[]? Numbers(string key, int count) =>
        table.TryGetValue(key, out object? value) ? AsNumbers(key, value, count) : null;

    /// <summary>A vector in units of the cell's vectors, or the indices of a plane.</summary>
    public Vec3? Vector(string key, double largest)
    {
        if (Numbers(key, 3) is not [var x, var y, var z])
        {
            return null;
        }

        var vector = new Vec3(x, y, z);
        if (vector.MaxAbs > largest)
        {
            throw Refusal(key, $"has a component beyond {largest}; it is in units of the cell's vectors");
        }

        return vector;
    }

    public Vec3[]? Vectors(string key)
    {
        var rows = Get<TomlArray>(key, "a list of rows, as in [[0, 0, 0], [0.5, 0.5, 0.5]]");
        return rows is null ? null : Vec3.Unflatten(rows.SelectMany(row => AsNumbers(key, row, 3)));
    }

    /// <summary>
    /// A number with its unit, such as "0.8 eV", converted to atomic units. The two bounds are written in the
    /// same way.
    /// </summary>
    public double? Quantity(string key, Dimension dimension, string least, string most)
    {
        if (!table.TryGetValue(key, out object? value))
        {
            return null;
        }

        string unitNames = string.Join(", ", dimension.Units.Select(unit => unit.Name));
        string expectedUnit = $"a unit of {dimension.Name} ({unitNames})";
        if (value is not string text)
        {
            object number = value is long or double ? value : 1;
            string example = $"\"{number} {dimension.Units[0].Name}\"";
            throw Refusal(key, $"needs {expectedUnit}, in quotes with the number, as in {example}");
        }

        if (dimension.Parse(text) is not { } quantity)
        {
            throw Refusal(key, $"\"{text}\" is not a number, with a point for decimals, and {expectedUnit}");
        }

        bool isInRange = quantity >= dimension.Parse(least) && quantity <= dimension.Parse(most);
        return isInRange ? quantity : throw Refusal(key, $"{text} is outside {least} to {most}");
    }

    private T? Get<T>(string key, string expected)
        where T : class
    {
        if (!table.TryGetValue(key, out object? value))
        {
            return null;
        }

        return value as T ?? throw Refusal(key, $"must be {expected}");
    }

    private double[] AsNumbers(string key, object? value, int count)
    {
        if (value is not TomlArray items || items.Count != count)
        {
            throw Refusal(key, $"needs {count} numbers in square brackets");
        }

        return [.. items.Select(item => AsNumber(key, item))];
    }

    private double AsNumber(string key, object? value)
    {
        return value switch
        {
            long whole => whole,
            double real when double.IsFinite(real) => real,
            _ => throw Refusal(key, "must hold finite numbers, without quotes"),
        };
    }

    private long AsWholeNumber(string key, double value, long least, double most)
    {
        if (value % 1 == 0 && value >= least && value <= most)
        {
            return (long)value;
        }

        throw Refusal(key, $"{value} is not a whole number from {least} to {most:G6}");
    }
}
