namespace Dft.Numerics.Quadrature;

/// <summary>
/// Where the points of a box lie in the box kernel's arrays, and the tiles (see <see cref="TileShape"/>) that
/// cover them. Rows run along the third axis and start on a cache line. The box is padded with enough zeros
/// for the stencil's arms.
/// </summary>
internal sealed class BoxLayout
{
    /// <summary>The number of floats in a cache line, which is also that in the widest vector.</summary>
    public const int Line = 16;

    /// <summary>No tile has more planes or more rows than this.</summary>
    private const int LargestTileEdge = 4;

    /// <summary>The index of the first row's first float, after the planes of zeros.</summary>
    private readonly int margin;

    /// <summary>The index of the box's centre.</summary>
    private readonly int centre;

    /// <param name="box">The points.</param>
    /// <param name="armReach">The stencil's longest arm along each axis.</param>
    /// <param name="lanes">The number of floats in a vector.</param>
    /// <param name="shapes">The tiles that the registers can hold. The cheapest for the box is used.</param>
    public BoxLayout(QuadratureBox box, Int3 armReach, int lanes, IEnumerable<TileShape> shapes)
    {
        Lanes = lanes;
        Int3 extent = 2 * box.Reach + Int3.One;

        // Odd numbers of lines and of rows keep neighbouring rows and planes out of each other's cache sets.
        int linesPerRow = RoundUpToOdd(RoundUp(extent.Z + armReach.Z, Line) / Line);
        int rowsPerPlane = RoundUpToOdd(extent.Y + Math.Max(armReach.Y, LargestTileEdge));
        RowStride = Line * linesPerRow;
        PlaneStride = RowStride * rowsPerPlane;
        margin = (armReach.X + 1) * PlaneStride;
        Length = 2 * margin + (extent.X + LargestTileEdge) * PlaneStride;

        // The longest row is centred in the vectors that it needs, as far as the zeros after it allow.
        int roomInRow = Math.Min(RoundUp(extent.Z, lanes), RowStride - armReach.Z);
        int indent = (roomInRow - extent.Z) / 2;
        Int3 centreFromMargin = box.Reach + new Int3(0, 0, indent);
        centre = margin + Distance(centreFromMargin);

        List<Int3> vectors = OccupiedVectors(box, centreFromMargin);
        Tiling cheapest = shapes.Select(shape => Cover(vectors, shape)).MinBy(tiling => tiling.Cost);
        Tiles = [.. cheapest.Tiles.Order()];
        TileVectors = [.. new Int3(cheapest.Shape.Planes, cheapest.Shape.Rows, 1).Points()];
    }

    /// <summary>The number of floats in a vector.</summary>
    public int Lanes { get; }

    public int RowStride { get; }

    public int PlaneStride { get; }

    /// <summary>The number of floats in an array, with all its padding.</summary>
    public int Length { get; }

    /// <summary>The first index of each tile that holds a point of the box. No two tiles overlap.</summary>
    public int[] Tiles { get; }

    /// <summary>The offset of each of a tile's vectors from its first.</summary>
    public Int3[] TileVectors { get; }

    /// <summary>The index of the point at an offset from the box's centre.</summary>
    public int Index(Int3 offset) => centre + Distance(offset);

    /// <summary>The difference in index between two points that are an offset apart.</summary>
    public int Distance(Int3 offset) => offset.X * PlaneStride + offset.Y * RowStride + offset.Z;

    private static int RoundUp(int value, int multiple) => (value + multiple - 1) / multiple * multiple;

    private static int RoundUpToOdd(int value) => value | 1;

    /// <summary>The start of each vector that holds a point of the box, measured from the margin.</summary>
    private List<Int3> OccupiedVectors(QuadratureBox box, Int3 centreFromMargin)
    {
        var vectors = new List<Int3>();
        foreach (QuadratureBox.Row row in box.Rows)
        {
            Int3 first = row.First + centreFromMargin;
            Int3 last = row.Last + centreFromMargin;
            for (int z = first.Z / Lanes * Lanes; z <= last.Z; z += Lanes)
                vectors.Add(first with { Z = z });
        }

        return vectors;
    }

    /// <summary>
    /// Covers some vectors with tiles. They are sorted into strips along the second axis, each one tile thick
    /// and one vector wide, and a strip's tiles start at its first occupied row.
    /// </summary>
    private Tiling Cover(List<Int3> vectors, TileShape shape)
    {
        Int3 StripOf(Int3 vector) => new Int3(vector.X / shape.Planes * shape.Planes, 0, vector.Z);

        var tiles = new List<int>();
        foreach (var strip in vectors.GroupBy(StripOf, vector => vector.Y))
        {
            int lastRow = strip.Max();
            for (int row = strip.Min(); row <= lastRow; row += shape.Rows)
                tiles.Add(margin + Distance(strip.Key with { Y = row }));
        }

        return new Tiling(shape, tiles);
    }

    private readonly record struct Tiling(TileShape Shape, List<int> Tiles)
    {
        /// <summary>A large tile shares more loads, but overhangs the box by more.</summary>
        public int Cost => Tiles.Count * (Shape.Planes + 1) * (Shape.Rows + 1);
    }
}
