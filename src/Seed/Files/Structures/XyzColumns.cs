namespace Dft.Seed.Files.Structures;

/// <summary>Where the element and the position stand in the rows of an XYZ frame.</summary>
/// <param name="Element">The column of the symbol or the atomic number, counted from zero.</param>
/// <param name="Position">The first of the position's three columns.</param>
/// <param name="Count">The number of columns in all.</param>
/// <param name="AreDeclared">Whether the file lists its columns. If so, a row may have no others.</param>
internal sealed record XyzColumns(int Element, int Position, int Count, bool AreDeclared)
{
    private const string PlainXyzProperties = "species:S:1:pos:R:3";

    private const int MostProperties = 1000;
    private const int MostColumnsPerProperty = 10_000;

    /// <param name="properties">
    /// The value of the key Properties, or null if it is absent. For each property it has a name, a letter
    /// for the type, and a number of columns, all joined by colons.
    /// </param>
    /// <param name="refusal">Makes the error for a cause.</param>
    public static XyzColumns Parse(string? properties, Func<string, InputException> refusal)
    {
        var byName = new Dictionary<string, ColumnRange>(StringComparer.OrdinalIgnoreCase);
        int count = 0;
        string[] fields = (properties ?? PlainXyzProperties).Split(':', 3 * MostProperties);
        foreach (string[] property in fields.Chunk(3))
        {
            int size = SizeOf(property) ?? throw refusal("Properties must be triples of name:type:columns");
            byName[property[0]] = new ColumnRange(count, size);
            count += size;
        }

        // Programs differ in what they call a property. The first name is the usual one.
        int FirstColumn(int size, string[] names)
        {
            foreach (string name in names)
            {
                if (byName.TryGetValue(name, out var range) && range.Size == size)
                {
                    return range.First;
                }
            }

            throw refusal($"Properties has no {names[0]} of {size} columns");
        }

        int element = FirstColumn(size: 1, ["species", "element", "symbols", "Z", "numbers"]);
        int position = FirstColumn(size: 3, ["pos", "positions"]);
        return new XyzColumns(element, position, count, AreDeclared: properties is not null);
    }

    /// <summary>The number of columns of a property, or null if its fields are not a valid triple.</summary>
    private static int? SizeOf(string[] property)
    {
        if (property is not [_, var type, var columns] || type.Length != 1)
        {
            return null;
        }

        return int.TryParse(columns, out int size) && size is >= 1 and <= MostColumnsPerProperty
            ? size
            : null;
    }

    private readonly record struct ColumnRange(int First, int Size);
}
