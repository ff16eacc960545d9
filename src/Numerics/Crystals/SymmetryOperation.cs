namespace Dft.Numerics.Crystals;

/// <summary>
/// The map x → x · Rotation + Translation, in units of a cell's vectors. The rotation may be improper.
/// </summary>
internal readonly record struct SymmetryOperation(Mat3 Rotation, Vec3 Translation)
{
    /// <summary>A translation that is this close to a grid point, in grid steps, counts as on it.</summary>
    private const double GridPointTolerance = 1e-4;

    public static SymmetryOperation Identity => new(Mat3.Identity, default);

    public Vec3 Apply(Vec3 fractional) => fractional * Rotation + Translation;

    /// <summary>The same rotation, for Cartesian row vectors.</summary>
    public Mat3 Cartesian(Mat3 cell) => cell.Inverse * Rotation * cell;

    /// <summary>
    /// The same operation in units that are <paramref name="scale"/> times smaller, such as grid steps.
    /// </summary>
    public SymmetryOperation Scaled(Vec3 scale)
    {
        var toSmallUnits = Mat3.Diagonal(scale);
        var rotation = toSmallUnits.Inverse * Rotation * toSmallUnits;
        return new SymmetryOperation(rotation, Translation.Times(scale));
    }

    /// <summary>Whether it maps onto itself a grid with these counts along the cell's vectors.</summary>
    public bool PreservesGrid(Int3 counts)
    {
        var onGrid = Scaled(counts);
        return onGrid.Rotation.IsWhole && onGrid.Translation.Remainder.MaxAbs < GridPointTolerance;
    }

    /// <summary>Whether it keeps lengths and angles in a cell: its Cartesian matrix is orthogonal.</summary>
    public bool IsIsometryOf(Mat3 cell, double tolerance = Lattice.Tolerance)
    {
        var rotation = Cartesian(cell);
        return (rotation * rotation.Transpose - Mat3.Identity).MaxAbs < tolerance;
    }
}
