namespace Dft.Numerics.Quadrature;

/// <summary>
/// Where a box lies in the vector kernel's arrays: rows along the third axis that start on a vector boundary, with enough
/// zeros around them for the stencil's arms. The kernel works on tiles of four neighbouring rows by one vector.
/// </summary>
internal sealed class BoxLayout
{
    public const int TileRows = 4;

    private readonly int centre;

    public BoxLayout(QuadratureBox box, Int3 armReach, int lanes)
    {
        static int RoundUp(int value, int multiple) => (value + multiple - 1) / multiple * multiple;
        var extent = 2 * box.Reach + Int3.One;
        int run = RoundUp(extent.Z, lanes);
        RowStride = RoundUp(extent.Z + armReach.Z, lanes);
        // An odd number of rows keeps successive planes out of each other's cache sets.
        PlaneStride = RowStride * ((extent.Y + Math.Max(armReach.Y, TileRows)) | 1);
        int margin = (armReach.X + 1) * PlaneStride, spare = (Math.Min(run, RowStride - armReach.Z) - extent.Z) / 2;
        centre = margin + box.Reach.X * PlaneStride + box.Reach.Y * RowStride + box.Reach.Z + spare;
        Length = RoundUp(2 * margin + extent.X * PlaneStride, 16);

        var tiles = new SortedSet<int>();
        foreach (int vector in box.Points().Select(point => Index(point) / lanes * lanes))
        {
            if (!Enumerable.Range(0, TileRows).Any(row => tiles.Contains(vector - row * RowStride))) tiles.Add(vector);
        }

        Tiles = [.. tiles];
    }

    public int RowStride { get; }

    public int PlaneStride { get; }

    public int Length { get; }

    /// <summary>The first index of each tile that holds a point of the box.</summary>
    public int[] Tiles { get; }

    public int Index(Int3 offset) => centre + Distance(offset);

    public int Distance(Int3 offset) => offset.X * PlaneStride + offset.Y * RowStride + offset.Z;
}
