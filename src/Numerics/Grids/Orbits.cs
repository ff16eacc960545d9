using Dft.Numerics.Crystals;

namespace Dft.Numerics.Grids;

/// <summary>The chosen points of a grid, sorted into sets that symmetry makes equivalent.</summary>
internal sealed class Orbits
{
    private readonly int[] orbitOf;

    /// <param name="counts">The grid's extent.</param>
    /// <param name="group">Operations that keep the grid, in units of its cell.</param>
    /// <param name="chosen">Whether a point, by its index, belongs; all do by default.</param>
    public Orbits(Int3 counts, IEnumerable<SymmetryOperation> group, Func<int, bool>? chosen = null)
    {
        SymmetryOperation[] onGrid = [.. group.Select(operation => operation.Scaled(counts))];
        var representatives = ImmutableArray.CreateBuilder<Int3>();
        orbitOf = new int[counts.Product];
        Array.Fill(orbitOf, -1);
        for (int i = 0; i < orbitOf.Length; i++)
        {
            if (orbitOf[i] >= 0 || chosen?.Invoke(i) == false) continue;
            var point = counts.PointAt(i);
            foreach (var operation in onGrid) orbitOf[counts.IndexOf(operation.Apply(point).Round())] = representatives.Count;
            representatives.Add(point);
        }

        Representatives = representatives.ToImmutable();
        var sizes = new int[Representatives.Length];
        foreach (int orbit in orbitOf.Where(orbit => orbit >= 0)) sizes[orbit]++;
        Sizes = [.. sizes];
    }

    /// <summary>One point of each orbit.</summary>
    public ImmutableArray<Int3> Representatives { get; }

    /// <summary>The number of points in each orbit.</summary>
    public ImmutableArray<int> Sizes { get; }

    /// <summary>The orbit of a point, or −1 if it was not chosen.</summary>
    public int this[int index] => orbitOf[index];

    /// <summary>The field that has one value on each orbit, and zero elsewhere.</summary>
    public double[] Spread(double[] values) => Array.ConvertAll(orbitOf, orbit => orbit < 0 ? 0 : values[orbit]);

    /// <summary>Replaces a field by its mean over each orbit.</summary>
    public double[] Symmetrise(double[] field)
    {
        var sums = new double[Representatives.Length];
        for (int i = 0; i < field.Length; i++)
        {
            if (orbitOf[i] >= 0) sums[orbitOf[i]] += field[i];
        }

        return Spread([.. sums.Select((sum, orbit) => sum / Sizes[orbit])]);
    }
}
