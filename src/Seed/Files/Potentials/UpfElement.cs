namespace Dft.Seed.Files.Potentials;

/// <summary>One XML element of a UPF file, with typed reads of its attributes and its content.</summary>
internal sealed class UpfElement(TextFile file, string name, int line)
{
    public Dictionary<string, string> Attributes { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The pieces of text that stand in the element before any child.</summary>
    public List<string> Content { get; } = [];

    /// <summary>An error that names the file, this element and its line.</summary>
    public InputException Refusal(string cause) => file.Refusal(line, $"{name}: {cause}");

    public string Text(string attribute) =>
        Attributes.GetValueOrDefault(attribute) ?? throw Refusal($"{attribute} is missing");

    /// <summary>A Fortran logical, such as T, .true. or false.</summary>
    public bool Flag(string attribute)
    {
        return Text(attribute).Trim('.').ToUpperInvariant() switch
        {
            "T" or "TRUE" => true,
            "F" or "FALSE" => false,
            _ => throw Refusal($"{attribute} is neither true nor false"),
        };
    }

    /// <summary>A flag that is false if it is absent.</summary>
    public bool OptionalFlag(string attribute) => Attributes.ContainsKey(attribute) && Flag(attribute);

    public double Number(string attribute) =>
        FortranNumber.Parse(Text(attribute)) ?? throw Refusal($"{attribute} is not a number");

    public int WholeNumber(string attribute, int least, int most)
    {
        double value = Number(attribute);
        if (value % 1 == 0 && value >= least && value <= most)
        {
            return (int)value;
        }

        throw Refusal($"{attribute} is {value}, not a whole number from {least} to {most}");
    }

    /// <summary>The content, which must be exactly so many numbers.</summary>
    public double[] Numbers(int count) => Numbers(count, count);

    /// <summary>The content, as a list of numbers whose length lies within the bounds.</summary>
    public double[] Numbers(int least, int most)
    {
        string text = string.Join(' ', Content);
        string[] words = text.Split([' ', '\t', '\n', ','], most + 1, StringSplitOptions.RemoveEmptyEntries);
        if (words.Length < least || words.Length > most)
        {
            string comparison = words.Length > most ? "more" : "fewer";
            throw Refusal($"it should hold {least} numbers, and has {comparison}; the file is damaged");
        }

        return Array.ConvertAll(words, ParseContent);
    }

    private double ParseContent(string word) =>
        FortranNumber.Parse(word) ?? throw Refusal("it holds something that is not a number");
}
