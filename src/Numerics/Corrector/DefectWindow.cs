using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Corrector;

/// <summary>
/// Chooses the extent of the periodic window that holds the fields of point defects in a specimen
/// (docs/method.md, "Coarse-graining the electrons"). Each defect needs a sphere of a given radius, which no
/// periodic image of any defect's sphere may enter.
/// <para>
/// A box around all the defects always serves. But defects that are far apart can be folded into a smaller
/// window, by its own periodicity. Each then has a region of its own, and their distance costs nothing.
/// </para>
/// </summary>
internal sealed class DefectWindow
{
    /// <summary>No folded window is searched for if there are more defects than this.</summary>
    private const int MostFoldedDefects = 300;

    /// <summary>
    /// The search adds up to this many cells along an axis to the window of a single defect.
    /// </summary>
    private const int FoldingRange = 40;

    /// <summary>Defects count as far enough apart from this share of the spheres' diameter on.</summary>
    private const double SeparationShare = 0.999;

    /// <summary>Keeps rounding from adding a cell when the defects span a whole number of cells.</summary>
    private const double SpanTolerance = 1e-6;

    private readonly Mat3 hostCell;
    private readonly Int3 cellCounts;
    private readonly double diameter;
    private readonly ImmutableArray<Vec3> cores;

    /// <summary>How many cells the diameter reaches along each axis.</summary>
    private readonly Vec3 reach;

    /// <summary>For each axis, itself and the axes that a symmetry of the defects mixes with it.</summary>
    private readonly int[][] mixedAxes;

    /// <param name="host">The undeformed perfect crystal.</param>
    /// <param name="cellGrid">Its grid.</param>
    /// <param name="defects">The point defects.</param>
    /// <param name="radius">The radius of the sphere that each needs.</param>
    public DefectWindow(Crystal host, Grid cellGrid, ImmutableArray<PointDefect> defects, double radius)
    {
        hostCell = host.Cell;
        cellCounts = cellGrid.Counts;
        diameter = 2 * radius;
        reach = Lattice.Reach(hostCell, diameter);
        cores = PointDefect.CoresOf(host, defects);
        var group = DefectSymmetry.OperationsOf(host, cellGrid, defects, supercell: null);
        mixedAxes = [.. Axes.Select(axis => AxesMixedWith(axis, group))];
    }

    private static IEnumerable<int> Axes => Enumerable.Range(0, 3);

    /// <summary>The window's extent in cells.</summary>
    public Int3 Extent()
    {
        var forOneDefect = KMesh.Spanning(hostCell, diameter);
        var forAllDefects = forOneDefect + Int3.Of(CellsSpannedByDefects);
        var unfolded = RoundedUp(forAllDefects);
        bool defectsAreClose = Axes.All(axis => forAllDefects[axis] <= 2 * forOneDefect[axis]);
        if (defectsAreClose || cores.Length > MostFoldedDefects)
            return unfolded;

        var largest = Int3.Of(axis => Math.Min(forAllDefects[axis], forOneDefect[axis] + FoldingRange));
        var candidates = Int3.Between(forOneDefect, largest).Select(RoundedUp).Distinct();
        var separations = Separations();
        foreach (var extent in candidates.OrderBy(candidate => candidate.Product))
        {
            if (separations.All(separation => KeepsImagesAway(extent, separation)))
                return extent;
        }

        return unfolded;
    }

    private static int[] AxesMixedWith(int axis, ImmutableArray<SymmetryOperation> group)
    {
        bool IsMixed(int other) => group.Any(operation => operation.Rotation[axis][other] != 0);
        return [.. Axes.Where(other => other == axis || IsMixed(other))];
    }

    private int CellsSpannedByDefects(int axis)
    {
        double span = cores.Max(core => core[axis]) - cores.Min(core => core[axis]);
        return (int)Math.Ceiling(span - SpanTolerance);
    }

    /// <summary>
    /// An extent, raised so that axes which a rotation mixes are equally long, and so that the count of grid
    /// points along each is even, as the coarse sampling points need.
    /// </summary>
    private Int3 RoundedUp(Int3 extent)
    {
        int CellsAlong(int axis)
        {
            int cells = mixedAxes[axis].Max(other => extent[other]);
            bool hasOddCount = cells * cellCounts[axis] % 2 != 0;
            return hasOddCount ? cells + 1 : cells;
        }

        return Int3.Of(CellsAlong);
    }

    /// <summary>
    /// The distinct vectors between two defects. The first is zero, from a defect to itself.
    /// </summary>
    private Vec3[] Separations()
    {
        List<Vec3> separations = [default];
        for (int i = 0; i < cores.Length; i++)
        {
            for (int j = 0; j < i; j++)
                separations.Add(cores[i] - cores[j]);
        }

        return [.. separations.Distinct()];
    }

    /// <summary>
    /// Whether, for two defects with this separation, a window keeps every periodic image of the one at least
    /// a diameter from the other.
    /// </summary>
    private bool KeepsImagesAway(Int3 extent, Vec3 separation)
    {
        var firstImage = (-reach - separation).Over(extent).Ceiling();
        var lastImage = (reach - separation).Over(extent).Floor();
        foreach (var image in Int3.Between(firstImage, lastImage))
        {
            double distance = ((separation + image.Times(extent)) * hostCell).Length;
            if (image != default && distance < diameter * SeparationShare)
                return false;
        }

        return true;
    }
}
