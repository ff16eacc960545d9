namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>
/// Scratch space for four complex functions at the points of one <see cref="Patch"/>. The arrays are borrowed
/// from a pool until this is disposed, so they start with anything in them and may be longer than asked for.
/// </summary>
internal sealed class PatchField : IDisposable
{
    private const int SpareCount = 3;

    private readonly PooledArray[] borrowed;

    public PatchField(int points, bool withSlopes)
    {
        int slopeCount = withSlopes ? 3 : 0;
        borrowed = new PooledArray[1 + SpareCount + slopeCount];
        for (int i = 0; i < borrowed.Length; i++)
            borrowed[i] = new PooledArray(points);

        var arrays = Array.ConvertAll(borrowed, array => array.Values);
        Value = arrays[0];
        Spare = arrays[1..(1 + SpareCount)];
        Slope = arrays[(1 + SpareCount)..];
    }

    /// <summary>The functions' values at each point.</summary>
    public Complex4[] Value { get; }

    /// <summary>Their derivatives along each of the mesh's three axes. It is empty without slopes.</summary>
    public Complex4[][] Slope { get; }

    /// <summary>Three arrays for intermediate results, such as the stages of a sum factorisation.</summary>
    public Complex4[][] Spare { get; }

    public void Dispose()
    {
        foreach (var array in borrowed)
            array.Dispose();
    }
}
