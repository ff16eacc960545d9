using Dft.Numerics.Crystals;

namespace Dft.Numerics.Grids;

/// <summary>
/// The chosen points of a grid, sorted into orbits: sets of points that symmetry makes equivalent.
/// </summary>
internal sealed class Orbits
{
    private const int NoOrbit = -1;

    /// <summary>The orbit of each grid point, in storage order.</summary>
    private readonly int[] orbitOf;

    /// <param name="counts">The grid's extent.</param>
    /// <param name="group">Operations that map the grid onto itself, in units of its cell.</param>
    /// <param name="chosen">Whether the point with an index is chosen. By default all are.</param>
    public Orbits(Int3 counts, IEnumerable<SymmetryOperation> group, Func<int, bool>? chosen = null)
    {
        SymmetryOperation[] inGridSteps = [.. group.Select(operation => operation.Scaled(counts))];
        var representatives = ImmutableArray.CreateBuilder<Int3>();
        orbitOf = new int[counts.Product];
        Array.Fill(orbitOf, NoOrbit);
        for (int i = 0; i < orbitOf.Length; i++)
        {
            bool startsAnOrbit = orbitOf[i] == NoOrbit && (chosen is null || chosen(i));
            if (!startsAnOrbit)
                continue;

            var point = counts.PointAt(i);
            int orbit = representatives.Count;
            representatives.Add(point);
            foreach (var operation in inGridSteps)
            {
                Int3 image = operation.Apply(point).Round();
                orbitOf[counts.IndexOf(image)] = orbit;
            }
        }

        Representatives = representatives.ToImmutable();
        Sizes = CountPoints(orbitOf, Representatives.Length);
    }

    /// <summary>One point of each orbit.</summary>
    public ImmutableArray<Int3> Representatives { get; }

    /// <summary>The number of points in each orbit.</summary>
    public ImmutableArray<int> Sizes { get; }

    /// <summary>The orbit of the point with an index, or −1 if the point was not chosen.</summary>
    public int this[int index] => orbitOf[index];

    /// <summary>The field that has a given value on each orbit, and is zero elsewhere.</summary>
    public double[] Spread(double[] values) =>
        Array.ConvertAll(orbitOf, orbit => orbit == NoOrbit ? 0 : values[orbit]);

    /// <summary>The field that has a given field's mean on each orbit, and is zero elsewhere.</summary>
    public double[] Symmetrise(double[] field)
    {
        var sums = new double[Representatives.Length];
        for (int i = 0; i < field.Length; i++)
        {
            if (orbitOf[i] != NoOrbit)
                sums[orbitOf[i]] += field[i];
        }

        double[] means = [.. sums.Select((sum, orbit) => sum / Sizes[orbit])];
        return Spread(means);
    }

    private static ImmutableArray<int> CountPoints(int[] orbitOf, int orbitCount)
    {
        var sizes = new int[orbitCount];
        foreach (int orbit in orbitOf)
        {
            if (orbit != NoOrbit)
                sizes[orbit]++;
        }

        return [.. sizes];
    }
}
