using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;

namespace Dft.Numerics.Mechanics;

/// <summary>
/// The finite piece of crystal that holds some point defects: a compact block of cubes whose edge is a power
/// of two cells. It is laid out on the skeleton, which is the host's primitive lattice. The skeleton's points
/// are the first defect's site, called node zero, and that site's images under the lattice.
/// </summary>
/// <param name="Skeleton">The primitive crystal, with its first atom on a node.</param>
/// <param name="Origin">The Cartesian position of node zero.</param>
/// <param name="Low">The block's lowest corner, in units of the skeleton's vectors from node zero.</param>
/// <param name="High">Its highest corner.</param>
/// <param name="CubeEdge">The edge of the largest cubes, in cells.</param>
/// <param name="Atoms">The number of atoms, with the defects.</param>
internal sealed record Specimen(Crystal Skeleton, Vec3 Origin, Int3 Low, Int3 High, int CubeEdge, long Atoms)
{
    /// <summary>
    /// The block is at least this many of its largest cubes across, which keeps it within a few percent of
    /// the size asked for.
    /// </summary>
    private const int CubesAcross = 8;

    /// <summary>
    /// The smallest such block that has enough atoms, and holds every defect with a margin around it, in
    /// bohr.
    /// </summary>
    public static Specimen Around(
        Crystal host,
        ImmutableArray<PointDefect> defects,
        long leastAtoms,
        double margin
    )
    {
        Site nodeZero = defects.IsEmpty ? default : defects[0].Site with { Offset = default };
        Crystal skeleton = PrimitiveCell.Of(host, nodeZero.Basis);
        Vec3 origin = nodeZero.In(host) * host.Cell;

        // The bounds of node zero and the defects, in units of the skeleton's vectors.
        List<Vec3> cores = [default];
        foreach (PointDefect defect in defects)
        {
            cores.Add((defect.Site.In(host) * host.Cell - origin) * skeleton.Cell.Inverse);
        }

        Vec3 coresLow = Vec3.Of(axis => cores.Min(core => core[axis]));
        Vec3 coresHigh = Vec3.Of(axis => cores.Max(core => core[axis]));

        // A cell's height along an axis is the distance between its two faces across that axis.
        Vec3 heights = ((Vec3)Int3.One).Over(skeleton.Cell.Dual.RowLengths);
        int addedAtoms = defects.Sum(defect => defect.AtomsAdded);
        double leastCells = Math.Max(1, leastAtoms - addedAtoms) / (double)skeleton.Atoms.Length;
        int edge = LargestCubeEdge(leastCells, coresHigh - coresLow, heights);

        // The block's corners are counted in cubes until it has its final size.
        var reach = Lattice.Reach(skeleton.Cell, margin);
        Int3 low = ((coresLow - reach) / edge).Floor();
        Int3 high = ((coresHigh + reach) / edge).Ceiling();
        long CountAtoms() => (edge * (high - low)).Product * skeleton.Atoms.Length + addedAtoms;
        while (CountAtoms() < leastAtoms)
        {
            // One more layer of cubes, on the side that keeps the defects near the middle.
            int thinnest = ThinnestAxis(high - low, heights);
            Int3 layer = Cube.Axes[thinnest];
            double twiceCoresMiddle = (coresLow[thinnest] + coresHigh[thinnest]) / edge;
            if (low[thinnest] + high[thinnest] > twiceCoresMiddle)
            {
                low -= layer;
            }
            else
            {
                high += layer;
            }
        }

        return new Specimen(skeleton, origin, edge * low, edge * high, edge, CountAtoms());
    }

    /// <param name="cells">The number of cells that the block must have.</param>
    /// <param name="spread">How far apart the defects lie along each axis, in cells.</param>
    /// <param name="heights">A cell's heights.</param>
    private static int LargestCubeEdge(double cells, Vec3 spread, Vec3 heights)
    {
        double widthForAtoms = Math.Cbrt(cells * heights.X * heights.Y * heights.Z);

        // Defects that are far apart stretch the block, and its cubes with it.
        double widthForDefects = 1;
        for (int axis = 0; axis < 3; axis++)
        {
            widthForDefects *= Math.Cbrt((spread[axis] + 1) * heights[axis]);
        }

        double cellsAcross = Math.Max(widthForAtoms, widthForDefects) / heights.MaxAbs;
        int doublings = (int)Math.Floor(Math.Log2(cellsAcross / CubesAcross));
        return 1 << Math.Max(0, doublings);
    }

    /// <summary>The thicknesses are rounded, so that the first of equal ones is taken.</summary>
    private static int ThinnestAxis(Int3 extent, Vec3 heights)
    {
        return Enumerable.Range(0, 3).MinBy(axis => Math.Round(extent[axis] * heights[axis], 6));
    }
}
