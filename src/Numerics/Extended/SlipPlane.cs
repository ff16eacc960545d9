using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;

namespace Dft.Numerics.Extended;

/// <summary>A generalised stacking fault as a job gives it, in units of the cell's vectors.</summary>
/// <param name="Plane">Miller indices.</param>
/// <param name="Slip">How far the crystal above the plane slides in the end.</param>
/// <param name="Position">A point of the plane. By default it halves the widest gap between atomic layers.</param>
/// <param name="Steps">The number of equal steps in which it slides.</param>
internal sealed record PlanarFault(Vec3 Plane, Vec3 Slip, Vec3? Position, int Steps);

/// <summary>A plane between two layers of atoms. Vectors are Cartesian.</summary>
internal sealed class SlipPlane
{
    public SlipPlane(Crystal crystal, Vec3 normal, Vec3? point)
    {
        Normal = normal.Unit;
        Cell = new OrientedCell(crystal).Across(normal) ?? throw new CalculationException("the plane's lattice is too coarse; use lower Miller indices");
        double[] layers = [.. Cell.Atoms.Select(atom => atom.Fractional.Z * Thickness).Order()];
        var (floor, ceiling) = layers.Zip(layers.Skip(1).Append(layers[0] + Thickness)).MaxBy(gap => Math.Round(gap.Second - gap.First, 5));
        (Height, Gap) = (point?.Dot(Normal) ?? (floor + ceiling) / 2, ceiling - floor);
        Clearance = layers.Min(layer => Math.Abs(Math.IEEERemainder(layer - Height, Thickness)));
    }

    /// <summary>The crystal, with its first two vectors in the plane.</summary>
    public Crystal Cell { get; }

    public Vec3 Normal { get; }

    /// <summary>From the origin, along the normal.</summary>
    public double Height { get; }

    /// <summary>The widest gap between layers.</summary>
    public double Gap { get; }

    /// <summary>From the plane to the nearest layer.</summary>
    public double Clearance { get; }

    public double Area => Cell.Cell.A.Cross(Cell.Cell.B).Length;

    public double Thickness => Cell.Volume / Area;

    public ExtendedCore ExtendedCore => new(Cell.Cell, IsPlane: true, [Height * Normal]);

    public int SideOf(Vec3 position) => position.Dot(Normal) > Height ? 1 : -1;

    /// <summary>
    /// The slip half-way along a Burgers vector at which soft spheres on the two sides overlap least. It is Shockley's partial on a
    /// close-packed plane. It only suggests a start, and a fault to test.
    /// </summary>
    public Vec3 Partial(Vec3 burgers)
    {
        var (aside, range) = (Normal.Cross(burgers), 1.35 * Cell.NearestNeighbourDistance);
        Vec3[] arms = [.. from atom in Slab(1, default).Atoms
                          from depth in Enumerable.Range(1, (int)(range / Thickness) + 1)
                          let below = atom.Fractional - new Vec3(0, 0, depth)
                          from other in Site.Around(Cell, below, range + burgers.Length)
                          where SideOf(below * Cell.Cell + other.Arm) > 0
                          select other.Arm];
        double Overlap(double share) => arms.Sum(arm => Math.Pow(Math.Max(0, range - (arm + burgers / 2 + share * aside).Length), 4));
        double rough = Enumerable.Range(-8, 17).Select(step => step / 20.0).MinBy(Overlap);
        double Slope(double share) => Overlap(share + 1e-5) - Overlap(share - 1e-5);
        return burgers / 2 + (MathNet.Numerics.RootFinding.Bisection.TryFindRoot(Slope, rough - 0.05, rough + 0.05, 1e-9, 100, out double best) ? best : rough) * aside;
    }

    /// <summary>A periodic stack of cells that begins at the plane, and is tilted so that it meets its image across one fault.</summary>
    public Crystal Slab(int cells, Vec3 slip)
    {
        var shortest = new Lattice(Cell.Cell with { C = 1000 * Thickness * Normal }).NearestImage((slip * Cell.Cell.Inverse) with { Z = 0 }) * Cell.Cell;
        var tilted = Cell.Cell with { C = cells * Cell.Cell.C + shortest };
        return new(tilted, [.. from layer in Enumerable.Range(0, cells)
                               from atom in Cell.Atoms
                               let rise = layer + Math.Ceiling(Height / Thickness - atom.Fractional.Z)
                               select atom with { Fractional = (atom.Fractional + new Vec3(0, 0, rise)) * Cell.Cell * tilted.Inverse }]);
    }
}
