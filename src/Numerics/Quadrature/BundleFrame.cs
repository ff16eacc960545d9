using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The frame of a bundle (see <see cref="BundleKernel"/>): the block of grid points that holds all its boxes.
/// Each point stores one SIMD vector, with a lane for every box. The strides are those of the widest possible
/// bundle, and the points that a narrower one leaves out are never touched.
/// </summary>
internal sealed class BundleFrame
{
    /// <summary>A bundle's centres are at most this many steps apart along any axis.</summary>
    public const int LargestSpread = 7;

    private readonly QuadratureBox box;

    public BundleFrame(QuadratureBox box)
    {
        this.box = box;

        // Odd strides keep neighbouring rows and planes out of each other's cache sets.
        Int3 widest = 2 * box.Reach + (1 + LargestSpread) * Int3.One;
        Extent = Int3.Of(axis => widest[axis] | 1);
        LaneBits = new int[Extent.Product];
    }

    /// <summary>The number of points that are stored along each axis.</summary>
    public Int3 Extent { get; }

    /// <summary>At each point, a bit for the lane of every box that holds it.</summary>
    public int[] LaneBits { get; }

    /// <summary>The grid point at which the frame begins.</summary>
    public Int3 Corner { get; private set; }

    /// <summary>The part of the extent that the present bundle uses.</summary>
    public Int3 Used { get; private set; }

    /// <summary>Moves the frame over the boxes around some centres.</summary>
    public void Cover(IReadOnlyList<Int3> centres)
    {
        int LowestAlong(int axis) => centres.Min(centre => centre[axis]);
        int HighestAlong(int axis) => centres.Max(centre => centre[axis]);

        Corner = Int3.Of(LowestAlong) - box.Reach;
        Used = Int3.Of(HighestAlong) + box.Reach + Int3.One - Corner;
        if (Used.X > Extent.X || Used.Y > Extent.Y || Used.Z > Extent.Z)
            throw new ArgumentException("The centres are too far apart.", nameof(centres));

        Array.Clear(LaneBits);
        for (int lane = 0; lane < centres.Count; lane++)
        {
            Int3 centre = centres[lane] - Corner;
            foreach (var (first, length) in box.Rows)
            {
                Span<int> row = LaneBits.AsSpan(Distance(centre + first), length);
                TensorPrimitives.BitwiseOr<int>(row, 1 << lane, row);
            }
        }
    }

    /// <summary>Whether any box holds a point, which is measured from the corner.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Covers(int x, int y, int z)
    {
        // As an unsigned number, a negative coordinate is too large.
        return (uint)x < (uint)Used.X
            && (uint)y < (uint)Used.Y
            && (uint)z < (uint)Used.Z
            && LaneBits[(x * Extent.Y + y) * Extent.Z + z] != 0;
    }

    /// <summary>The difference in index between two points that are an offset apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Distance(Int3 offset) => (offset.X * Extent.Y + offset.Y) * Extent.Z + offset.Z;

    /// <summary>
    /// The unbroken runs of covered points along a direction, in the order of their first points. A box is
    /// convex, so its points on any one line are all in the same run.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<Run> Runs(Int3 direction)
    {
        var runs = new List<Run>(Used.X * Used.Y * 2);
        var (dx, dy, dz) = direction;
        for (int x = 0; x < Used.X; x++)
        {
            for (int y = 0; y < Used.Y; y++)
            {
                for (int z = 0; z < Used.Z; z++)
                {
                    // A run starts only after a point that is not covered.
                    if (Covers(x - dx, y - dy, z - dz))
                        continue;

                    int length = 0;
                    while (Covers(x + length * dx, y + length * dy, z + length * dz))
                        length++;
                    if (length > 0)
                        runs.Add(new Run(new Int3(x, y, z), length));
                }
            }
        }

        return runs;
    }

    /// <summary>Consecutive points along a direction. The first is measured from the corner.</summary>
    internal readonly record struct Run(Int3 First, int Length);
}
