using Dft.Numerics.Algebra;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Protocol;

/// <summary>
/// Cuts a periodic field into bricks, which are cubes of 16 kB. A node is then sent only the part of the
/// potential that its points can see, and no message is large. The last brick along an axis may be shorter.
/// </summary>
/// <param name="Counts">The field's number of grid points along each axis.</param>
internal readonly record struct BrickLayout(Int3 Counts)
{
    /// <summary>Grid points along a brick's edge. 16³ values in single precision are 16 kB.</summary>
    private const int Edge = 16;

    /// <summary>The number of bricks.</summary>
    public int Count => (int)BricksPerAxis.Product;

    private Int3 BricksPerAxis => ((Vec3)Counts / Edge).Ceiling();

    /// <summary>The indices of the bricks within a reach of any point between two corners.</summary>
    public ImmutableArray<int> Around(Int3 first, Int3 last, Int3 reach)
    {
        int[] alongX = Covering(first.X - reach.X, last.X + reach.X, Counts.X);
        int[] alongY = Covering(first.Y - reach.Y, last.Y + reach.Y, Counts.Y);
        int[] alongZ = Covering(first.Z - reach.Z, last.Z + reach.Z, Counts.Z);
        Int3 bricksPerAxis = BricksPerAxis;
        var indices = from x in alongX from y in alongY from z in alongZ select new Int3(x, y, z);
        return [.. indices.Select(bricksPerAxis.IndexOf)];
    }

    /// <summary>The number of values in a brick.</summary>
    public int SizeOf(int index) => Rows(index).Sum(row => row.Length);

    /// <summary>Copies a brick's values out of a field.</summary>
    public ImmutableArray<float> Cut(PotentialField field, int index)
    {
        var values = ImmutableArray.CreateBuilder<float>(Edge * Edge * Edge);
        foreach (Row row in Rows(index))
            values.AddRange(field.Values.AsSpan(row.Start, row.Length));
        return values.DrainToImmutable();
    }

    /// <summary>Copies a brick's values into their place in a field.</summary>
    public void Paste(Brick brick, float[] field)
    {
        int copied = 0;
        foreach (Row row in Rows(brick.Index))
        {
            brick.Values.CopyTo(copied, field, row.Start, row.Length);
            copied += row.Length;
        }
    }

    /// <summary>The bricks along one periodic axis that hold a range of points, ends included.</summary>
    private static int[] Covering(int firstPoint, int lastPoint, int period)
    {
        var points = Enumerable.Range(firstPoint, lastPoint - firstPoint + 1);
        return [.. points.Select(point => Int3.Wrap(point, period) / Edge).Distinct()];
    }

    private IEnumerable<Row> Rows(int index)
    {
        Int3 counts = Counts;
        Int3 first = Edge * BricksPerAxis.PointAt(index);
        Int3 last = Int3.Of(axis => Math.Min(counts[axis], first[axis] + Edge) - 1);
        int length = last.Z - first.Z + 1;
        var rowStarts = Int3.Between(first, last with { Z = first.Z });
        return rowStarts.Select(point => new Row(counts.IndexOf(point), length));
    }

    /// <summary>A brick's points along Z, which are contiguous in the field's array.</summary>
    private readonly record struct Row(int Start, int Length);
}
