using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Corrector;

/// <summary>
/// The graded sampling points: every grid point near a defect, every second along each axis further out, and none beyond.
/// There is no stride of four, which would step over Friedel's oscillation.
/// </summary>
internal sealed class SamplingPoints
{
    /// <summary>Over this outer share of the coarse shell the samples fade to zero, so that the corrector has no edge.</summary>
    private const double FadingShare = 0.5;

    private readonly Int3 counts;
    private readonly Orbits orbits;
    private readonly double[] fade;
    private readonly int[] between;
    private readonly Int3 origin;
    private readonly Lattice steps;
    private readonly double sampledRadius;

    /// <param name="cell">The block of cells and its defects.</param>
    /// <param name="fullRadius">Every point this near a defect is sampled. Infinity samples the whole block.</param>
    /// <param name="sampledRadius">No point further out is.</param>
    /// <param name="useSymmetry">Whether equivalent points share one quadrature. The points are the same either way.</param>
    public SamplingPoints(DefectCell cell, double fullRadius, double sampledRadius, bool useSymmetry)
    {
        (counts, this.sampledRadius) = (cell.Grid.Counts, sampledRadius);
        steps = new(cell.Grid.ReferenceSteps);
        var group = cell.Symmetries();
        var distance = double.IsFinite(fullRadius) ? Distances(cell, sampledRadius + 2 * steps.ShortestLength) : new double[cell.Grid.Size];
        bool graded = distance.Max() > fullRadius && sampledRadius > fullRadius;
        if (graded)
        {
            if (counts.Parity != 0)
                throw new CalculationException($"coarse sampling needs an even number of grid points along each axis, not {counts}; change the repeat or the grid");
            bool KeepsCoarsePoints(SymmetryOperation operation, Int3 point) => (cell.InBlockUnits(operation).Scaled(counts).Apply(point).Round() - point).Parity == 0;
            var nearest = cell.Cores[0].Times(cell.CellGrid.Counts).Round();
            origin = (2 * Int3.One).Points().Select(shift => nearest + shift).MaxBy(point => group.Count(operation => KeepsCoarsePoints(operation, point)));
            group = [.. group.Where(operation => KeepsCoarsePoints(operation, origin))];
        }

        Group = useSymmetry ? group : [SymmetryOperation.Identity];
        bool IsCoarse(int index) => (counts.PointAt(index) - origin).Parity == 0;
        orbits = new(counts, Group.Select(cell.InBlockUnits), i => distance[i] <= fullRadius || (distance[i] < sampledRadius && IsCoarse(i)));
        double fadeStart = sampledRadius - FadingShare * (sampledRadius - fullRadius);
        fade = [.. Points.Select(point => distance[counts.IndexOf(point)] is var d && d <= fullRadius ? 1 : Window.HalfCosine(d, fadeStart, sampledRadius))];
        between = [.. Enumerable.Range(0, distance.Length).Where(i => graded && orbits[i] < 0 && double.IsFinite(distance[i]) && !IsCoarse(i))];
    }

    /// <summary>The symmetry in use, in units of the unit cell.</summary>
    public ImmutableArray<SymmetryOperation> Group { get; }

    /// <summary>The points that get a quadrature: one of each set of equivalent ones.</summary>
    public ImmutableArray<Int3> Points => orbits.Representatives;

    public int CountBeforeSymmetry => orbits.Sizes.Sum();

    /// <summary>Whether a point of the block, by its index, is a sampling point or the image of one.</summary>
    public bool Includes(int index) => orbits[index] >= 0;

    /// <summary>A field of the block at the <see cref="Points"/>.</summary>
    public double[] Pick(double[] field) => [.. Points.Select(point => field[counts.IndexOf(point)])];

    /// <summary>
    /// The field with these values at the <see cref="Points"/>, and zero far away. A point between coarse ones lies midway along
    /// one or more shortest lines of them, and takes the mean of the cubic interpolants along those. That keeps every symmetry.
    /// </summary>
    public double[] Interpolate(double[] values)
    {
        var field = orbits.Spread([.. values.Select((value, orbit) => value * fade[orbit])]);
        Threads.ForRanges(between.Length, 4096, (first, end) =>
        {
            foreach (int index in between.AsSpan(first..end))
            {
                var point = counts.PointAt(index);
                var lines = steps.ShortestByParity[(point - origin).Parity];
                double sum = 0;
                foreach (var step in lines) sum += 9 * field[counts.IndexOf(point + step)] - field[counts.IndexOf(point + 3 * step)];
                field[index] = sum / (8 * lines.Length);
            }
        });
        return field;
    }

    /// <summary>The points of another grid of the unit cell that cover the sampled region, and a weight for each that fades beyond it.</summary>
    public (Orbits Points, double[] Fade) Covering(DefectCell cell, Int3 cellCounts)
    {
        const double Skirt = 3;
        var all = cellCounts.Times(cell.Repeat);
        double Fade(Int3 point) => Window.HalfCosine(Math.Round(cell.DistanceToCore(((Vec3)point).Over(cellCounts)), 6), sampledRadius - Skirt, sampledRadius);
        var points = new Orbits(all, Group.Where(operation => operation.Keeps(cellCounts)).Select(cell.InBlockUnits), i => Fade(all.PointAt(i)) > 0);
        return (points, [.. points.Representatives.Select(Fade)]);
    }

    /// <summary>From each grid point to the nearest defect, or infinity past a radius.</summary>
    private static double[] Distances(DefectCell cell, double radius)
    {
        var (counts, steps) = (cell.Grid.Counts, cell.Grid.ReferenceSteps);
        double ToCore(int index) => Math.Round(cell.DistanceToCore(((Vec3)counts.PointAt(index)).Over(cell.CellGrid.Counts)), 6) is var d && d <= radius ? d : double.PositiveInfinity;
        if (cell.ExtendedCore is not null) return [.. Enumerable.Range(0, cell.Grid.Size).Select(ToCore)];
        var distance = new double[cell.Grid.Size];
        Array.Fill(distance, double.PositiveInfinity);
        var reach = Lattice.Reach(steps, radius);
        foreach (var core in cell.Cores.Select(core => core.Times(cell.CellGrid.Counts)))
        {
            foreach (var point in Int3.Between((core - reach).Ceiling(), (core + reach).Floor()))
            {
                // Rounded, so that equivalent points fall on the same side of a radius.
                double d = Math.Round(((point - core) * steps).Length, 6);
                if (d <= radius) distance[counts.IndexOf(point)] = Math.Min(distance[counts.IndexOf(point)], d);
            }
        }

        return distance;
    }
}
