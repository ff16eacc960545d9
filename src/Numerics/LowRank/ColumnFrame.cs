namespace Dft.Numerics.LowRank;

/// <summary>
/// The layout of a box in a kernel's memory. The frame is a cuboid around the box, with a border, so that
/// each arm of the stencil is a fixed number of places. Points outside the box stay zero, which is its wall.
/// Where the box meets its own periodic image, the border holds copies.
/// </summary>
internal sealed class ColumnFrame
{
    public const int Outside = -1;

    private readonly Int3 extent;

    /// <param name="counts">The periodic block's grid.</param>
    /// <param name="box">The indices of the box's points in it.</param>
    /// <param name="border">Its depth along each axis.</param>
    /// <param name="reach">The stencil's largest offset along each axis.</param>
    public ColumnFrame(Int3 counts, ImmutableArray<int> box, Int3 border, Int3 reach)
    {
        Int3[] points = [.. box.Select(counts.PointAt)];
        Int3 corner = Int3.Of(axis => StartAfterWidestGap(points.Select(point => point[axis]), counts[axis]));
        Int3[] fromCorner = Array.ConvertAll(points, point => counts.PointAt(counts.IndexOf(point - corner)));
        Int3 last = Int3.Of(axis => fromCorner.Max(point => point[axis]));

        // With odd extents, the points of a line never share a set of the cache.
        extent = Int3.Of(axis => (last[axis] + 1 + 2 * border[axis]) | 1);

        PlaceOf = new int[counts.Product];
        Array.Fill(PlaceOf, Outside);
        foreach (var (index, point) in box.Zip(fromCorner))
            PlaceOf[index] = Distance(point + border);

        Places = [.. box.Select(index => PlaceOf[index]).Order()];
        Copies =
        [
            .. Int3.Between(-reach, last + reach)
                .Select(point =>
                    (From: PlaceOf[counts.IndexOf(corner + point)], To: Distance(point + border))
                )
                .Where(copy => copy.From != Outside && copy.From != copy.To),
        ];
    }

    /// <summary>The number of points in the frame.</summary>
    public int Size => (int)extent.Product;

    /// <summary>The place in the frame of each of the block's points, or <see cref="Outside"/>.</summary>
    public int[] PlaceOf { get; }

    /// <summary>The places of the box's points, ascending.</summary>
    public int[] Places { get; }

    /// <summary>The places in the border that are periodic images of the box's.</summary>
    public (int From, int To)[] Copies { get; }

    /// <summary>How many places apart two points with an offset are.</summary>
    public int Distance(Int3 offset) => (offset.X * extent.Y + offset.Y) * extent.Z + offset.Z;

    public Int3 PointAt(int place) => extent.PointAt(place);

    /// <summary>
    /// The first places of segments that hold each of the box's points once, ascending. Those that cross the
    /// rows all start on the same few planes or rows, so that neighbouring ones share their lines of the
    /// cache.
    /// </summary>
    /// <param name="direction">From one point of a segment to the next. It points forward.</param>
    /// <param name="length">The number of points in a segment.</param>
    public int[] Segments(Int3 direction, int length)
    {
        int axis = Enumerable.Range(0, 3).First(each => direction[each] != 0);
        int stride = Distance(direction);
        var isStart = new bool[Size];
        foreach (int place in Places)
            isStart[place - PointAt(place)[axis] / direction[axis] % length * stride] = true;

        return [.. Enumerable.Range(0, Size).Where(place => isStart[place])];
    }

    /// <summary>Cutting a periodic axis here leaves some coordinates in the shortest range.</summary>
    private static int StartAfterWidestGap(IEnumerable<int> coordinates, int period)
    {
        int[] taken = [.. coordinates.Distinct().Order()];
        int GapBefore(int i) => i == 0 ? taken[0] + period - taken[^1] : taken[i] - taken[i - 1];
        return taken[Enumerable.Range(0, taken.Length).MaxBy(GapBefore)];
    }
}
