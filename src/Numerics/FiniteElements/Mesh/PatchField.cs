namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>Four functions at the points of one <see cref="Patch"/>, in borrowed arrays.</summary>
internal sealed class PatchField : IDisposable
{
    private readonly PooledArray[] arrays;

    public PatchField(int points, bool withSlopes)
    {
        arrays = [.. Enumerable.Range(0, withSlopes ? 7 : 4).Select(_ => new PooledArray(points))];
        var all = Array.ConvertAll(arrays, array => array.Values);
        (Value, Spare, Slope) = (all[0], all[1..4], all[4..]);
    }

    public Complex4[] Value { get; }

    /// <summary>The derivative along each of the mesh's axes, or none.</summary>
    public Complex4[][] Slope { get; }

    /// <summary>For the stages of a sum factorisation.</summary>
    public Complex4[][] Spare { get; }

    public void Dispose()
    {
        foreach (var array in arrays) array.Dispose();
    }
}
