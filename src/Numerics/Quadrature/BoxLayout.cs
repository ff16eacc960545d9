namespace Dft.Numerics.Quadrature;

/// <summary>
/// Where a box lies in the vector kernel's arrays: rows along the third axis that start on a cache line, with enough zeros around
/// them for the stencil's arms. The kernel works on tiles: a few planes, by a few rows, by one vector.
/// </summary>
internal sealed class BoxLayout
{
    /// <summary>The floats in a cache line, which is also the widest vector.</summary>
    public const int Line = 16;

    private const int LargestEdge = 4;

    private readonly int centre;

    /// <param name="box">The points.</param>
    /// <param name="armReach">The stencil's longest arm along each axis.</param>
    /// <param name="lanes">The floats in a vector.</param>
    /// <param name="shapes">The tiles that the registers can hold, in planes and rows.</param>
    public BoxLayout(QuadratureBox box, Int3 armReach, int lanes, IEnumerable<(int Planes, int Rows)> shapes)
    {
        static int RoundUp(int value, int multiple) => (value + multiple - 1) / multiple * multiple;
        var extent = 2 * box.Reach + Int3.One;

        // Odd numbers of lines and of rows keep neighbouring rows and planes out of each other's cache sets.
        RowStride = Line * (RoundUp(extent.Z + armReach.Z, Line) / Line | 1);
        PlaneStride = RowStride * ((extent.Y + Math.Max(armReach.Y, LargestEdge)) | 1);
        int margin = (armReach.X + 1) * PlaneStride, spare = (Math.Min(RoundUp(extent.Z, lanes), RowStride - armReach.Z) - extent.Z) / 2;
        centre = margin + box.Reach.X * PlaneStride + box.Reach.Y * RowStride + box.Reach.Z + spare;
        Length = 2 * margin + (extent.X + LargestEdge) * PlaneStride;

        Int3[] vectors = [.. from row in box.Rows
                             let first = (row.First.Z + box.Reach.Z + spare) / lanes
                             from z in Enumerable.Range(first, (row.First.Z + box.Reach.Z + spare + row.Length - 1) / lanes - first + 1)
                             select (row.First + box.Reach) with { Z = z }];
        int[] Cover((int Planes, int Rows) shape) => [.. from strip in vectors.GroupBy(vector => (Plane: vector.X / shape.Planes * shape.Planes, vector.Z), vector => vector.Y)
                                                         from step in Enumerable.Range(0, (strip.Max() - strip.Min()) / shape.Rows + 1)
                                                         select margin + Distance(new(strip.Key.Plane, strip.Min() + step * shape.Rows, strip.Key.Z * lanes))];

        // A large tile shares more loads, and overhangs the box by more.
        var (best, tiles) = shapes.Select(shape => (shape, Tiles: Cover(shape))).MinBy(cover => cover.Tiles.Length * (cover.shape.Planes + 1) * (cover.shape.Rows + 1));
        Tiles = [.. tiles.Order()];
        Shape = [.. new Int3(best.Planes, best.Rows, 1).Points()];
    }

    public int RowStride { get; }

    public int PlaneStride { get; }

    public int Length { get; }

    /// <summary>The first index of each tile that holds a point of the box. No two overlap.</summary>
    public int[] Tiles { get; }

    /// <summary>The offset of each of a tile's vectors from its first.</summary>
    public Int3[] Shape { get; }

    public int Index(Int3 offset) => centre + Distance(offset);

    public int Distance(Int3 offset) => offset.X * PlaneStride + offset.Y * RowStride + offset.Z;
}
