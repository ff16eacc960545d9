namespace Dft.Numerics.Quadrature;

/// <summary>One entry of a sparse vector on a box.</summary>
/// <param name="Offset">The grid point, measured from the centre of the box.</param>
/// <param name="Value">The vector's value there.</param>
internal readonly record struct VectorEntry(Int3 Offset, double Value)
{
    /// <summary>The vector |x⟩ that is one at the centre x, and zero elsewhere.</summary>
    public static IReadOnlyList<VectorEntry> UnitAtCentre { get; } = [new VectorEntry(default, 1)];

    /// <summary>The length of a vector whose entries are at distinct points.</summary>
    public static double Norm(IEnumerable<VectorEntry> entries)
    {
        return Math.Sqrt(entries.Sum(entry => entry.Value * entry.Value));
    }
}
