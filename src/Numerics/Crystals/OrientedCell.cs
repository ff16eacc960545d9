namespace Dft.Numerics.Crystals;

/// <summary>The same crystal, in the same Cartesian frame, in a cell that suits a line or a plane. Its vectors are square to that if a small cell allows it.</summary>
internal sealed class OrientedCell
{
    /// <summary>Lattice vectors are sought up to this many cube roots of the primitive cell's volume.</summary>
    private const double Reach = 9;

    /// <summary>A square cell may hold this many primitive ones.</summary>
    private const double LargestSquareCell = 6.5;

    private readonly Crystal primitive;
    private readonly Vec3 origin;
    private readonly Vec3[] vectors;

    public OrientedCell(Crystal crystal)
    {
        (primitive, origin) = (PrimitiveCell.Of(crystal, 0), crystal.Atoms[0].Fractional * crystal.Cell);
        vectors = [.. new Lattice(primitive.Cell).VectorsWithin(Math.Max(Reach * Math.Cbrt(primitive.Volume), 2 * primitive.Cell.RowLengths.MaxAbs))
            .Where(n => n != default).Select(n => n * primitive.Cell).OrderBy(vector => Math.Round(vector.Length, 6))];
    }

    /// <summary>The lattice vector that a Cartesian one is within a hundredth of a spacing of, if there is one.</summary>
    public Vec3? LatticeVector(Vec3 vector) => (vector * primitive.Cell.Inverse) is { Remainder.MaxAbs: < 0.01 } steps && steps.Round() != default ? steps.Round() * primitive.Cell : null;

    /// <summary>The shortest lattice vector in a direction, if there is a short one.</summary>
    public Vec3? Period(Vec3 direction) => vectors.Where(vector => (vector.Unit - direction.Unit).Length < 2e-3).Select(vector => (Vec3?)vector).FirstOrDefault();

    /// <summary>The cell whose third vector is a lattice vector.</summary>
    public Crystal Along(Vec3 period)
    {
        var square = Pair(period);
        return square is var (a, b) && Cells(a, b, period) < LargestSquareCell ? Filled(a, b, period)
            : (from first in vectors from second in vectors.Take(200) where Math.Abs(Cells(first, second, period) - 1) < 1e-3 select Filled(first, second, period)).First();
    }

    /// <summary>The cell whose first two vectors span a plane's lattice, and whose third leads to the normal's side; null if the plane has no short vectors.</summary>
    public Crystal? Across(Vec3 normal)
    {
        if (Pair(normal) is not var (a, b)) return null;
        return Filled(a, b, Period(normal) is { } square && Cells(a, b, square) < LargestSquareCell ? square
            : vectors.First(vector => vector.Dot(normal) > 0 && Math.Abs(Cells(a, b, vector) - 1) < 1e-3));
    }

    private (Vec3, Vec3)? Pair(Vec3 normal)
    {
        Vec3[] inPlane = [.. vectors.Where(vector => Math.Abs(vector.Unit.Dot(normal.Unit)) < 1e-5)];
        return inPlane.Where(vector => vector.Unit.Cross(inPlane[0].Unit).Length > 1e-3).Select(vector => ((Vec3, Vec3)?)(inPlane[0], vector)).FirstOrDefault();
    }

    private double Cells(Vec3 a, Vec3 b, Vec3 c) => Math.Abs(new Mat3(a, b, c).Determinant) / primitive.Volume;

    private Crystal Filled(Vec3 a, Vec3 b, Vec3 c)
    {
        var cell = new Mat3(a, a.Cross(b).Dot(c) > 0 ? b : -b, c);
        var shifts = SpaceGroup.Orbit(vectors.Prepend(default).Select(vector => new SymmetryOperation(Mat3.Identity, vector * cell.Inverse)), default);
        return new(cell, [.. from shift in shifts
                             from atom in primitive.Atoms
                             let position = shift + (origin + atom.Fractional * primitive.Cell) * cell.Inverse
                             select atom with { Fractional = position - (position + 1e-6 * (Vec3)Int3.One).Floor() }]);
    }
}
