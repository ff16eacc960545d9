using Dft.Numerics.Algebra;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Protocol;

/// <summary>Cuts a periodic field into cubes of 16 kB, so that a node is sent only what its points can see, and no message is large.</summary>
internal readonly record struct Bricks(Int3 Counts)
{
    private const int Edge = 16;

    public int Count => (int)Extent.Product;

    private Int3 Extent => ((Vec3)Counts / Edge).Ceiling();

    /// <summary>The bricks within a reach of any point between two corners.</summary>
    public ImmutableArray<int> Around(Int3 first, Int3 last, Int3 reach)
    {
        var (counts, extent) = (Counts, Extent);
        int[] Along(int axis) =>
            [.. Enumerable.Range(first[axis] - reach[axis], last[axis] - first[axis] + 2 * reach[axis] + 1).Select(i => Int3.Wrap(i, counts[axis]) / Edge).Distinct()];
        var (xs, ys, zs) = (Along(0), Along(1), Along(2));
        return [.. from x in xs from y in ys from z in zs select extent.IndexOf(new(x, y, z))];
    }

    public ImmutableArray<float> Cut(PotentialField field, int index)
    {
        var values = ImmutableArray.CreateBuilder<float>(Edge * Edge * Edge);
        foreach (var (start, length) in Rows(index)) values.AddRange(field.Values.AsSpan(start, length));
        return values.DrainToImmutable();
    }

    public int SizeOf(int index) => Rows(index).Sum(row => row.Length);

    public void Paste(Brick brick, float[] field)
    {
        int done = 0;
        foreach (var (start, length) in Rows(brick.Index))
        {
            brick.Values.CopyTo(done, field, start, length);
            done += length;
        }
    }

    private IEnumerable<(int Start, int Length)> Rows(int index)
    {
        var (counts, first) = (Counts, Edge * Extent.PointAt(index));
        var last = Int3.Of(axis => Math.Min(counts[axis], first[axis] + Edge) - 1);
        return Int3.Between(first, last with { Z = first.Z }).Select(point => (counts.IndexOf(point), last.Z - first.Z + 1));
    }
}
