namespace Dft.Numerics.Crystals;

/// <summary>
/// Describes a crystal, in the same Cartesian frame, by a cell that suits a line or a plane: a dislocation or
/// a fault. The cell's third vector is perpendicular to the other two if a small cell allows that.
/// All the vectors here are Cartesian.
/// </summary>
internal sealed class OrientedCell
{
    /// <summary>
    /// Lattice vectors are sought up to this many cube roots of the primitive cell's volume.
    /// </summary>
    private const double SearchRadius = 9;

    /// <summary>A cell with a perpendicular third vector must hold fewer primitive cells than this.</summary>
    private const double LargestPerpendicularCell = 6.5;

    /// <summary>An oblique cell's second vector is sought among this many of the shortest vectors.</summary>
    private const int SecondVectorCandidates = 200;

    /// <summary>Lengths that agree to this many decimals of a bohr are sorted as equal.</summary>
    private const int LengthDecimals = 6;

    /// <summary>How far a vector may be from a lattice vector, in lattice spacings.</summary>
    private const double LatticeVectorTolerance = 0.01;

    /// <summary>How far a direction may be from that of a lattice vector, in radians.</summary>
    private const double DirectionTolerance = 2e-3;

    /// <summary>A vector lies in a plane if the sine of their angle is less than this.</summary>
    private const double InPlaneTolerance = 1e-5;

    /// <summary>Two vectors are parallel unless the sine of their angle is greater than this.</summary>
    private const double ParallelTolerance = 1e-3;

    /// <summary>A cell is primitive if its volume is within this share of the primitive one.</summary>
    private const double VolumeTolerance = 1e-3;

    private readonly Crystal primitive;

    /// <summary>The position of the crystal's first atom, where the primitive cell has its origin.</summary>
    private readonly Vec3 origin;

    /// <summary>The short lattice vectors other than zero, shortest first.</summary>
    private readonly Vec3[] latticeVectors;

    public OrientedCell(Crystal crystal)
    {
        primitive = PrimitiveCell.Of(crystal, 0);
        origin = crystal.Atoms[0].Fractional * crystal.Cell;

        double longestEdge = primitive.Cell.RowLengths.MaxAbs;
        double radius = Math.Max(SearchRadius * Math.Cbrt(primitive.Volume), 2 * longestEdge);
        var nonzero = new Lattice(primitive.Cell).VectorsWithin(radius).Where(steps => steps != default);
        var cartesian = nonzero.Select(steps => steps * primitive.Cell);
        latticeVectors = [.. cartesian.OrderBy(vector => Math.Round(vector.Length, LengthDecimals))];
    }

    /// <summary>The lattice vector, other than zero, that a vector nearly equals, if there is one.</summary>
    public Vec3? LatticeVector(Vec3 vector)
    {
        var steps = vector * primitive.Cell.Inverse;
        Int3 wholeSteps = steps.Round();
        bool isLatticeVector = steps.Remainder.MaxAbs < LatticeVectorTolerance && wholeSteps != default;
        return isLatticeVector ? wholeSteps * primitive.Cell : null;
    }

    /// <summary>The shortest lattice vector in a direction, if there is a short one.</summary>
    public Vec3? Period(Vec3 direction)
    {
        foreach (var vector in latticeVectors)
        {
            if ((vector.Unit - direction.Unit).Length < DirectionTolerance)
                return vector;
        }

        return null;
    }

    /// <summary>The cell for a line. Its third vector is the line's period, a lattice vector.</summary>
    public Crystal Along(Vec3 period)
    {
        if (BasisOfPlane(period) is PlaneBasis plane && IsSmall(plane.First, plane.Second, period))
            return CrystalInCell(plane.First, plane.Second, period);

        var obliqueCells =
            from first in latticeVectors
            from second in latticeVectors.Take(SecondVectorCandidates)
            where IsPrimitive(first, second, period)
            select CrystalInCell(first, second, period);
        return obliqueCells.First();
    }

    /// <summary>
    /// The cell for a plane. Its first two vectors span the plane's lattice, and its third leads to the
    /// normal's side. It is null if the plane has no short vectors.
    /// </summary>
    public Crystal? Across(Vec3 normal)
    {
        if (BasisOfPlane(normal) is not PlaneBasis plane)
            return null;

        var (first, second) = plane;
        if (Period(normal) is Vec3 perpendicular && IsSmall(first, second, perpendicular))
            return CrystalInCell(first, second, perpendicular);

        var oblique = latticeVectors.First(third =>
            third.Dot(normal) > 0 && IsPrimitive(first, second, third)
        );
        return CrystalInCell(first, second, oblique);
    }

    /// <summary>The two shortest independent lattice vectors in a plane, if it has two short ones.</summary>
    private PlaneBasis? BasisOfPlane(Vec3 normal)
    {
        bool IsInPlane(Vec3 vector) => Math.Abs(vector.Unit.Dot(normal.Unit)) < InPlaneTolerance;

        Vec3[] inPlane = Array.FindAll(latticeVectors, IsInPlane);
        foreach (var vector in inPlane)
        {
            if (vector.Unit.Cross(inPlane[0].Unit).Length > ParallelTolerance)
                return new PlaneBasis(inPlane[0], vector);
        }

        return null;
    }

    private bool IsSmall(Vec3 a, Vec3 b, Vec3 c) => PrimitiveCellsIn(a, b, c) < LargestPerpendicularCell;

    private bool IsPrimitive(Vec3 a, Vec3 b, Vec3 c) =>
        Math.Abs(PrimitiveCellsIn(a, b, c) - 1) < VolumeTolerance;

    private double PrimitiveCellsIn(Vec3 a, Vec3 b, Vec3 c) =>
        Math.Abs(new Mat3(a, b, c).Determinant) / primitive.Volume;

    /// <summary>
    /// The crystal in the cell of three lattice vectors, made right-handed by the sign of b.
    /// </summary>
    private Crystal CrystalInCell(Vec3 a, Vec3 b, Vec3 c)
    {
        bool isRightHanded = a.Cross(b).Dot(c) > 0;
        var cell = new Mat3(a, isRightHanded ? b : -b, c);
        var toFractional = cell.Inverse;

        // The lattice points that differ by more than the new cell's vectors each bring one primitive cell.
        var translations = latticeVectors
            .Prepend(default)
            .Select(vector => new SymmetryOperation(Mat3.Identity, vector * toFractional));
        var atoms = new List<Atom>();
        foreach (var latticePoint in SpaceGroup.Orbit(translations, default))
        {
            foreach (var atom in primitive.Atoms)
            {
                var cartesian = origin + atom.Fractional * primitive.Cell;
                var fractional = latticePoint + cartesian * toFractional;
                atoms.Add(new Atom(atom.Ion, Crystal.WrapIntoCell(fractional)));
            }
        }

        return new Crystal(cell, [.. atoms]);
    }

    private readonly record struct PlaneBasis(Vec3 First, Vec3 Second);
}
