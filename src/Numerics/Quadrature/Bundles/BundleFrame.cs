using System.Runtime.CompilerServices;

namespace Dft.Numerics.Quadrature.Bundles;

/// <summary>
/// The points that the boxes of a bundle cover between them. Each holds one vector, with a lane for every box. The strides are those
/// of the widest bundle, and what a narrower one leaves out is never touched.
/// </summary>
internal sealed class BundleFrame
{
    /// <summary>A bundle's centres are at most this many steps apart along any axis.</summary>
    public const int MostSpread = 7;

    private readonly QuadratureBox box;

    public BundleFrame(QuadratureBox box)
    {
        this.box = box;

        // Odd strides keep neighbouring rows and planes out of each other's cache sets.
        Extent = Int3.Of(axis => (2 * box.Reach[axis] + 1 + MostSpread) | 1);
        Lanes = new int[Extent.Product];
    }

    public Int3 Extent { get; }

    /// <summary>At each point, a bit for every box that holds it.</summary>
    public int[] Lanes { get; }

    /// <summary>The grid point at which the frame begins.</summary>
    public Int3 Corner { get; private set; }

    /// <summary>The part of the extent that is in use.</summary>
    public Int3 Used { get; private set; }

    public void Cover(IReadOnlyList<Int3> centres)
    {
        Corner = Int3.Of(axis => centres.Min(centre => centre[axis])) - box.Reach;
        Used = Int3.Of(axis => centres.Max(centre => centre[axis])) + box.Reach + Int3.One - Corner;
        if (Used.X > Extent.X || Used.Y > Extent.Y || Used.Z > Extent.Z) throw new ArgumentException("The centres are too far apart.", nameof(centres));
        Array.Clear(Lanes);
        foreach (var (lane, centre) in centres.Index())
        {
            foreach (var (first, length) in box.Rows)
            {
                var row = Lanes.AsSpan(Distance(centre + first - Corner), length);
                System.Numerics.Tensors.TensorPrimitives.BitwiseOr<int>(row, 1 << lane, row);
            }
        }
    }

    /// <summary>Whether any box holds a point, which is measured from the corner.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Covers(int x, int y, int z) => (uint)x < (uint)Used.X && (uint)y < (uint)Used.Y && (uint)z < (uint)Used.Z && Lanes[(x * Extent.Y + y) * Extent.Z + z] != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Distance(Int3 offset) => (offset.X * Extent.Y + offset.Y) * Extent.Z + offset.Z;

    /// <summary>The unbroken runs of covered points along a direction, in the order of their first points. A box is convex, so it meets a line in one of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<(Int3 First, int Length)> Runs(Int3 direction)
    {
        List<(Int3, int)> runs = new(Used.X * Used.Y * 2);
        var (dx, dy, dz) = direction;
        for (int x = 0; x < Used.X; x++)
        {
            for (int y = 0; y < Used.Y; y++)
            {
                for (int z = 0; z < Used.Z; z++)
                {
                    if (Covers(x - dx, y - dy, z - dz)) continue;
                    int length = 0;
                    while (Covers(x + length * dx, y + length * dy, z + length * dz)) length++;
                    if (length > 0) runs.Add((new(x, y, z), length));
                }
            }
        }

        return runs;
    }
}
