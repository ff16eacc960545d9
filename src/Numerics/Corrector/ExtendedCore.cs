namespace Dft.Numerics.Corrector;

/// <summary>
/// The core of an extended defect, from which distances are measured. A dislocation's is some straight lines
/// along a cell's third vector. A fault's is some planes along the cell's first two vectors.
/// </summary>
/// <param name="Cell">The vectors of that cell.</param>
/// <param name="IsPlane">True for planes, and false for lines.</param>
/// <param name="Points">One Cartesian point on each line or plane.</param>
internal sealed record ExtendedCore(Mat3 Cell, bool IsPlane, ImmutableArray<Vec3> Points)
{
    /// <summary>Projects a vector onto the planes' normal, or onto the plane across the lines.</summary>
    private readonly Mat3 projectionAcross = IsPlane
        ? ProjectionOnto(Cell.Dual.C)
        : Mat3.Identity - ProjectionOnto(Cell.C);

    /// <summary>The middle of the box that bounds the points, in units of the cell's vectors.</summary>
    public Vec3 Middle => Vec3.Of(axis => (Coordinates(axis).Min() + Coordinates(axis).Max()) / 2);

    /// <summary>Whether the core extends along one of the cell's vectors.</summary>
    public bool RunsAlong(int axis) => IsPlane ? axis < 2 : axis == 2;

    /// <summary>The part of a Cartesian vector that leads away from the core.</summary>
    public Vec3 Across(Vec3 vector) => vector * projectionAcross;

    /// <summary>The distance from a Cartesian position to the nearest line or plane.</summary>
    public double Distance(Vec3 position) => Points.Min(point => Across(position - point).Length);

    /// <summary>
    /// The extent in cells of a window that holds everything within a radius of the core. It is one cell long
    /// along the core, and has an even number of grid points across it.
    /// </summary>
    /// <param name="cellCounts">The counts of grid points in one cell.</param>
    /// <param name="radius">The radius.</param>
    public Int3 Window(Int3 cellCounts, double radius)
    {
        int CellsAlong(int axis)
        {
            if (RunsAlong(axis))
                return 1;

            double coreWidth = Coordinates(axis).Max() - Coordinates(axis).Min();
            double margins = 2 * radius * Cell.Dual[axis].Length;
            int cells = (int)Math.Ceiling(coreWidth + margins);
            bool hasOddCount = cells * cellCounts[axis] % 2 != 0;
            return hasOddCount ? cells + 1 : cells;
        }

        return Int3.Of(CellsAlong);
    }

    private static Mat3 ProjectionOnto(Vec3 direction)
    {
        return direction.Outer(direction) / direction.LengthSquared;
    }

    /// <summary>The points' coordinates along one of the cell's vectors, in units of that vector.</summary>
    private IEnumerable<double> Coordinates(int axis) => Points.Select(point => point.Dot(Cell.Dual[axis]));
}
