using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;

namespace Dft.Numerics.Mechanics;

/// <summary>
/// A compact block of the skeletal lattice around the defects, made of cubes whose edge is a power of two cells.
/// Its nodes are the first defect's site and its images under the lattice.
/// </summary>
/// <param name="Skeleton">The primitive crystal, with its first atom on a node.</param>
/// <param name="Origin">The Cartesian position of node zero.</param>
/// <param name="Low">The block's first corner node.</param>
/// <param name="High">Its last.</param>
/// <param name="CubeEdge">The edge of the largest cubes, in cells.</param>
/// <param name="Atoms">The number of atoms, with the defects.</param>
internal sealed record Specimen(Crystal Skeleton, Vec3 Origin, Int3 Low, Int3 High, int CubeEdge, long Atoms)
{
    /// <summary>The block is at least this many of its largest cubes across, which keeps it within a few percent of the size asked for.</summary>
    private const int CubesAcross = 8;

    /// <summary>The smallest such block that has enough atoms, and holds every defect with a margin around it.</summary>
    public static Specimen Around(Crystal host, ImmutableArray<PointDefect> defects, long leastAtoms, double margin)
    {
        var first = defects.IsEmpty ? default : defects[0].Site with { Offset = default };
        var (skeleton, origin) = (PrimitiveCell.Of(host, first.Basis), first.In(host) * host.Cell);
        Vec3[] cores = [default, .. defects.Select(defect => (defect.Site.In(host) * host.Cell - origin) * skeleton.Cell.Inverse)];
        int added = defects.Sum(defect => defect.AtomsAdded);
        var (reach, heights) = (Lattice.Reach(skeleton.Cell, margin), ((Vec3)Int3.One).Over(skeleton.Cell.Dual.RowLengths));

        double side = Math.Cbrt(Math.Max(1, leastAtoms - added) / (double)skeleton.Atoms.Length * heights.X * heights.Y * heights.Z);
        // Defects that are far apart stretch the block, and its cubes with it.
        side = Math.Max(side, Enumerable.Range(0, 3).Aggregate(1.0, (volume, axis) => volume * Math.Cbrt((cores.Max(core => core[axis]) - cores.Min(core => core[axis]) + 1) * heights[axis])));
        int edge = 1 << Math.Max(0, (int)Math.Floor(Math.Log2(side / heights.MaxAbs / CubesAcross)));
        var low = Vec3.Of(axis => (cores.Min(core => core[axis]) - reach[axis]) / edge).Floor();
        var high = Vec3.Of(axis => (cores.Max(core => core[axis]) + reach[axis]) / edge).Ceiling();
        long Atoms() => (edge * (high - low)).Product * skeleton.Atoms.Length + added;
        while (Atoms() < leastAtoms)
        {
            int thinnest = Enumerable.Range(0, 3).MinBy(axis => Math.Round((high - low)[axis] * heights[axis], 6));
            var layer = Int3.Of(axis => axis == thinnest ? 1 : 0);
            double middle = (cores.Min(core => core[thinnest]) + cores.Max(core => core[thinnest])) / edge;
            (low, high) = (low + high)[thinnest] > middle ? (low - layer, high) : (low, high + layer);
        }

        return new(skeleton, origin, edge * low, edge * high, edge, Atoms());
    }
}
