using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Corrector;

/// <summary>Which points are sampled between the full radius and the sampled radius.</summary>
internal enum OuterShell
{
    /// <summary>Every second along each axis.</summary>
    Coarse,

    /// <summary>All of them, as costs a <see cref="LowRankSampling"/> no more.</summary>
    Full,
}

/// <summary>
/// The grid points at which a quadrature finds the density, which the paper calls electronic sampling points
/// (§6.2). They are graded by their distance from the nearest defect (docs/method.md, "Coarse-graining the
/// electrons"):
/// <list type="bullet">
/// <item>within the full radius, every grid point is sampled;</item>
/// <item>from there to the sampled radius, only the coarse points are: every second along each axis;</item>
/// <item>beyond that, none is.</item>
/// </list>
/// There is no stride of four, which would step over the Friedel oscillations.
/// </summary>
internal sealed class SamplingPoints
{
    /// <summary>
    /// Over this outer share of the coarse shell the samples fade to zero, so that the corrector has no edge.
    /// </summary>
    private const double FadingShare = 0.5;

    /// <summary>The width, in bohr, over which the points of a <see cref="Covering"/> fade to zero.</summary>
    private const double CoveringFadeWidth = 3;

    /// <summary>Distances are rounded, so that equivalent points fall on the same side of a radius.</summary>
    private const int DistanceDecimals = 6;

    private const int PointsPerTask = 4096;

    private readonly Int3 counts;
    private readonly double sampledRadius;

    /// <summary>The lattice of the grid's points.</summary>
    private readonly Lattice gridLattice;

    /// <summary>One coarse point. The others are an even number of steps from it along each axis.</summary>
    private readonly Int3 coarseOrigin;

    private readonly Orbits orbits;

    /// <summary>
    /// The weight of each of the <see cref="Points"/>, which falls to zero at the sampled radius.
    /// </summary>
    private readonly double[] fade;

    /// <summary>The indices of the unsampled points that lie between coarse ones.</summary>
    private readonly int[] interpolatedPoints;

    /// <param name="cell">The block of cells and its defects.</param>
    /// <param name="fullRadius">Every point this near a defect is sampled. Infinity samples them all.</param>
    /// <param name="sampledRadius">No point further out than this is sampled.</param>
    /// <param name="useSymmetry">
    /// Whether equivalent points share one quadrature. The same points are sampled either way.
    /// </param>
    /// <param name="shell">Which points between the two radii are sampled.</param>
    public SamplingPoints(
        DefectBlock cell,
        double fullRadius,
        double sampledRadius,
        bool useSymmetry,
        OuterShell shell = OuterShell.Coarse
    )
    {
        this.sampledRadius = sampledRadius;
        counts = cell.Grid.Counts;
        gridLattice = new Lattice(cell.Grid.ReferenceSteps);

        // Interpolation fills the points up to two steps beyond the sampled radius.
        double interpolatedRadius = sampledRadius + 2 * gridLattice.ShortestLength;
        var distance = double.IsFinite(fullRadius)
            ? DistancesToCore(cell, interpolatedRadius)
            : new double[cell.Grid.Size];

        var group = DefectSymmetry.OperationsOf(cell);
        bool isCoarse = shell == OuterShell.Coarse;
        bool hasCoarseShell = isCoarse && distance.Max() > fullRadius && sampledRadius > fullRadius;
        if (hasCoarseShell)
        {
            RequireEvenCounts(counts);
            coarseOrigin = MostSymmetricOrigin(cell, group);
            group = [.. group.Where(operation => KeepsCoarsePoints(cell, operation, coarseOrigin))];
        }

        bool IsSampled(int index)
        {
            bool isWithinShell = distance[index] < sampledRadius;
            return distance[index] <= fullRadius || (isWithinShell && (!isCoarse || IsCoarse(index)));
        }

        Group = useSymmetry ? group : [SymmetryOperation.Identity];
        orbits = new Orbits(counts, Group.Select(cell.InBlockUnits), IsSampled);
        double fadingShare = isCoarse ? FadingShare : 1;
        fade = [.. Points.Select(point => FadeAt(distance[counts.IndexOf(point)], fullRadius, fadingShare))];

        bool IsInterpolated(int index)
        {
            return !Includes(index) && double.IsFinite(distance[index]) && !IsCoarse(index);
        }
        interpolatedPoints = hasCoarseShell
            ? [.. Enumerable.Range(0, distance.Length).Where(IsInterpolated)]
            : [];
    }

    /// <summary>The symmetry operations in use, in units of the unit cell.</summary>
    public ImmutableArray<SymmetryOperation> Group { get; }

    /// <summary>The points that get a quadrature: one of each set of equivalent sampling points.</summary>
    public ImmutableArray<Int3> Points => orbits.Representatives;

    public int CountBeforeSymmetry => orbits.Sizes.Sum();

    /// <summary>The number of sampling points that each of the <see cref="Points"/> stands for.</summary>
    public ImmutableArray<int> ImageCounts => orbits.Sizes;

    /// <summary>The indices of the grid points within a radius of a defect, ascending.</summary>
    public static ImmutableArray<int> IndicesWithin(DefectBlock cell, double radius)
    {
        double[] distances = DistancesToCore(cell, radius);
        return [.. Enumerable.Range(0, distances.Length).Where(index => double.IsFinite(distances[index]))];
    }

    /// <summary>The weight of the sampling point with this index in the grid.</summary>
    public double FadeOf(int index) => fade[orbits[index]];

    /// <summary>Whether the grid point with this index is one of the points, or the image of one.</summary>
    public bool Includes(int index) => orbits[index] >= 0;

    /// <summary>The values that a field of the block has at the <see cref="Points"/>.</summary>
    public double[] Pick(double[] field) => [.. Points.Select(point => field[counts.IndexOf(point)])];

    /// <summary>
    /// The field of the block that has these values at the <see cref="Points"/>, and fades to zero far away.
    /// </summary>
    /// <remarks>
    /// An unsampled point lies midway between two coarse points along one or more shortest lines. It takes
    /// the mean of the cubic interpolants along those lines, which keeps every symmetry. Along a line with
    /// the step s, the cubic's value is (9 f(x + s) + 9 f(x − s) − f(x + 3s) − f(x − 3s)) / 16.
    /// </remarks>
    public double[] Interpolate(double[] values)
    {
        var field = orbits.Spread(Fields.Multiply(values, fade));

        void InterpolateRange(int first, int end)
        {
            foreach (int index in interpolatedPoints.AsSpan(first..end))
            {
                // Each line gives two of these steps, s and −s.
                var point = counts.PointAt(index);
                var steps = gridLattice.ShortestByParity[(point - coarseOrigin).Parity];
                double sum = 0;
                foreach (var step in steps)
                    sum += 9 * field[counts.IndexOf(point + step)] - field[counts.IndexOf(point + 3 * step)];
                field[index] = sum / (8 * steps.Length);
            }
        }

        Threads.ForRanges(interpolatedPoints.Length, PointsPerTask, InterpolateRange);
        return field;
    }

    /// <summary>
    /// The points of another grid that cover the sampled region, and a weight for each set of equivalent
    /// ones. The weights fade to zero at the sampled radius.
    /// </summary>
    /// <param name="cell">The block of cells and its defects.</param>
    /// <param name="cellCounts">The other grid's counts of points in one unit cell.</param>
    public (Orbits Points, double[] Fade) Covering(DefectBlock cell, Int3 cellCounts)
    {
        double Weight(Int3 point)
        {
            double distance = RoundedDistanceToCore(cell, point, cellCounts);
            return Window.HalfCosine(distance, sampledRadius - CoveringFadeWidth, sampledRadius);
        }

        var blockCounts = cellCounts.Times(cell.Repeat);
        var group = Group.Where(operation => operation.PreservesGrid(cellCounts)).Select(cell.InBlockUnits);
        var points = new Orbits(blockCounts, group, index => Weight(blockCounts.PointAt(index)) > 0);
        return (points, [.. points.Representatives.Select(Weight)]);
    }

    private static void RequireEvenCounts(Int3 counts)
    {
        if (counts.Parity != 0)
        {
            throw new CalculationException(
                $"coarse sampling needs an even number of grid points along each axis, not {counts}; "
                    + "change the repeat or the grid"
            );
        }
    }

    /// <summary>
    /// The coarse points can be any of eight sublattices of the grid. This is a point, beside the first
    /// defect, of the sublattice that keeps the most symmetry operations.
    /// </summary>
    private static Int3 MostSymmetricOrigin(DefectBlock cell, ImmutableArray<SymmetryOperation> group)
    {
        int OperationsKept(Int3 origin)
        {
            return group.Count(operation => KeepsCoarsePoints(cell, operation, origin));
        }

        var nearestToDefect = cell.Cores[0].Times(cell.CellGrid.Counts).Round();
        var candidates = new Int3(2, 2, 2).Points().Select(shift => nearestToDefect + shift);
        return candidates.MaxBy(OperationsKept);
    }

    /// <summary>Whether an operation maps the coarse points with this origin onto themselves.</summary>
    private static bool KeepsCoarsePoints(DefectBlock cell, SymmetryOperation operation, Int3 origin)
    {
        var inGridSteps = cell.InBlockUnits(operation).Scaled(cell.Grid.Counts);
        var image = inGridSteps.Apply(origin).Round();
        return (image - origin).Parity == 0;
    }

    private static double RoundedDistanceToCore(DefectBlock cell, Int3 point, Int3 cellCounts)
    {
        var position = ((Vec3)point).Over(cellCounts);
        return Math.Round(cell.DistanceToCore(position), DistanceDecimals);
    }

    /// <summary>
    /// Each grid point's distance from the nearest defect, or infinity if that passes a radius.
    /// </summary>
    private static double[] DistancesToCore(DefectBlock cell, double radius)
    {
        var distances = new double[cell.Grid.Size];
        Array.Fill(distances, double.PositiveInfinity);
        var counts = cell.Grid.Counts;
        if (cell.ExtendedCore is not null)
        {
            for (int index = 0; index < distances.Length; index++)
            {
                double distance = RoundedDistanceToCore(cell, counts.PointAt(index), cell.CellGrid.Counts);
                if (distance <= radius)
                    distances[index] = distance;
            }

            return distances;
        }

        // Around point defects, only the grid points near each one need a visit.
        var steps = cell.Grid.ReferenceSteps;
        var reach = Lattice.Reach(steps, radius);
        foreach (var core in cell.Cores)
        {
            var centre = core.Times(cell.CellGrid.Counts);
            foreach (var point in Int3.Between((centre - reach).Ceiling(), (centre + reach).Floor()))
            {
                double distance = Math.Round(((point - centre) * steps).Length, DistanceDecimals);
                if (distance <= radius)
                {
                    int index = counts.IndexOf(point);
                    distances[index] = Math.Min(distances[index], distance);
                }
            }
        }

        return distances;
    }

    private bool IsCoarse(int index) => (counts.PointAt(index) - coarseOrigin).Parity == 0;

    private double FadeAt(double distance, double fullRadius, double fadingShare)
    {
        if (distance <= fullRadius)
            return 1;

        double fadeStart = sampledRadius - fadingShare * (sampledRadius - fullRadius);
        return Window.HalfCosine(distance, fadeStart, sampledRadius);
    }
}
