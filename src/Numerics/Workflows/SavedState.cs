namespace Dft.Numerics.Workflows;

/// <summary>The state of a loop, or a result, as named numbers and texts for a checkpoint to store.</summary>
/// <param name="kind">
/// Says what the names mean, and ends in a version. A change to the names, or to the method that the numbers
/// came from, needs a new version. States of the old one are then ignored.
/// </param>
internal sealed class SavedState(string kind)
{
    public string Kind => kind;

    public OrderedDictionary<string, double[]> AllNumbers { get; } = [];

    public OrderedDictionary<string, string[]> AllTexts { get; } = [];

    public void Put(string name, double number) => AllNumbers.Add(name, [number]);

    /// <summary>Null is left out.</summary>
    public void Put(string name, double[]? numbers)
    {
        if (numbers is not null)
            AllNumbers.Add(name, numbers);
    }

    public void PutVectors(string name, IEnumerable<Vec3> vectors) => Put(name, Vec3.Flatten(vectors));

    public void PutList(string name, IEnumerable<double[]> list)
    {
        foreach (var (index, numbers) in list.Index())
            Put($"{name} {index}", numbers);
    }

    public void PutTexts(string name, IEnumerable<string> texts) => AllTexts.Add(name, [.. texts]);

    public double Number(string name) => AllNumbers[name][0];

    public int Integer(string name) => (int)Number(name);

    public double[] Numbers(string name) => AllNumbers[name];

    public double[]? NumbersIfAny(string name) => AllNumbers.GetValueOrDefault(name);

    public Vec3[] Vectors(string name) => Vec3.Unflatten(Numbers(name));

    public ImmutableArray<double[]> List(string name)
    {
        List<double[]> list = [];
        while (NumbersIfAny($"{name} {list.Count}") is { } numbers)
            list.Add(numbers);

        return [.. list];
    }

    public string[] Texts(string name) => AllTexts[name];
}
