namespace Dft.Numerics.Corrector;

/// <summary>The core of an extended defect: some straight lines along a cell's third vector, or planes along its first two.</summary>
/// <param name="Cell">The vectors of that cell.</param>
/// <param name="IsPlane">Whether they are planes.</param>
/// <param name="Points">A Cartesian point on each.</param>
internal sealed record ExtendedCore(Mat3 Cell, bool IsPlane, ImmutableArray<Vec3> Points)
{
    private readonly Mat3 across = IsPlane ? Cell.Dual.C.Outer(Cell.Dual.C) / Cell.Dual.C.LengthSquared : Mat3.Identity - Cell.C.Outer(Cell.C) / Cell.C.LengthSquared;

    /// <summary>In units of the cell's vectors.</summary>
    public Vec3 Middle => Vec3.Of(axis => (Coordinates(axis).Min() + Coordinates(axis).Max()) / 2);

    public bool RunsAlong(int axis) => IsPlane == (axis < 2);

    /// <summary>The part of a Cartesian vector that leads away from the core.</summary>
    public Vec3 Across(Vec3 vector) => vector * across;

    public double Distance(Vec3 position) => Points.Min(point => Across(position - point).Length);

    /// <summary>The extent in cells of a window that holds everything within a radius, with an even number of grid points across.</summary>
    public Int3 Window(Int3 cellCounts, double radius) => Int3.Of(axis =>
    {
        int cells = (int)Math.Ceiling(Coordinates(axis).Max() - Coordinates(axis).Min() + 2 * radius * Cell.Dual[axis].Length);
        return RunsAlong(axis) ? 1 : cells + cells * cellCounts[axis] % 2;
    });

    private IEnumerable<double> Coordinates(int axis) => Points.Select(point => point.Dot(Cell.Dual[axis]));
}
