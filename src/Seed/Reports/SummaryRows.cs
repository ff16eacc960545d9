using Dft.Numerics.Algebra;

namespace Dft.Seed.Reports;

/// <summary>The rows of a summary as it is put together. A row whose value is null is not shown.</summary>
internal sealed class SummaryRows
{
    private readonly List<(string Label, string? Value)> rows = [];

    public void Add(string label, string? value) => rows.Add((label, value));

    public void Add(string label, double? value, string unit) =>
        Add(label, value is { } number ? $"{number:0.0000} {unit}" : null);

    public void AddTensor(string label, Mat3 tensor, string unit)
    {
        // Adding zero turns a negative zero into a positive one.
        var components = tensor.ToComponents().Select(value => $"{Math.Round(value, 3) + 0.0:0.000}");
        Add(label, $"{string.Join(' ', components)} {unit} (xx yy zz yz xz xy)");
    }

    /// <summary>Adds energies per area, which are given in atomic units.</summary>
    public void AddPerArea(string label, params IEnumerable<double> energies)
    {
        var numbers = energies.Select(energy => $"{energy * Units.MjPerM2PerAtomicUnit:F1}");
        Add(label, $"{string.Join(' ', numbers)} mJ/m²");
    }

    public (string Label, string? Value)[] ToArray() => [.. rows];
}
