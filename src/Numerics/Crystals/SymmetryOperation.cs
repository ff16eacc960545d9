namespace Dft.Numerics.Crystals;

/// <summary>x → x · Rotation + Translation, in units of a cell's vectors.</summary>
internal readonly record struct SymmetryOperation(Mat3 Rotation, Vec3 Translation)
{
    public static SymmetryOperation Identity => new(Mat3.Identity, default);

    public Vec3 Apply(Vec3 fractional) => fractional * Rotation + Translation;

    /// <summary>The rotation of Cartesian row vectors.</summary>
    public Mat3 Cartesian(Mat3 cell) => cell.Inverse * Rotation * cell;

    /// <summary>The same operation in units that are <paramref name="scale"/> times smaller: grid steps, say.</summary>
    public SymmetryOperation Scaled(Vec3 scale) => new(Mat3.Diagonal(scale).Inverse * Rotation * Mat3.Diagonal(scale), Translation.Times(scale));

    /// <summary>Whether it maps onto itself a grid with these counts along the cell's vectors.</summary>
    public bool Keeps(Int3 counts)
    {
        var onGrid = Scaled(counts);
        return onGrid.Rotation.IsWhole && onGrid.Translation.Remainder.MaxAbs < 1e-4;
    }

    public bool IsIsometryOf(Mat3 cell, double tolerance = Lattice.Tolerance)
    {
        var rotation = Cartesian(cell);
        return (rotation * rotation.Transpose - Mat3.Identity).MaxAbs < tolerance;
    }
}
