using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using MathNet.Numerics.RootFinding;

namespace Dft.Numerics.Extended;

/// <summary>
/// A plane between two layers of atoms, along which a crystal slides. Vectors are Cartesian.
/// </summary>
internal sealed class SlipPlane
{
    /// <summary>
    /// The diameter of the soft spheres that suggest a partial, in nearest-neighbour distances.
    /// </summary>
    private const double SphereDiameter = 1.35;

    /// <param name="crystal">The perfect crystal.</param>
    /// <param name="normal">The plane's normal, of any length.</param>
    /// <param name="point">
    /// A point of the plane, or null for the middle of the widest gap between layers.
    /// </param>
    public SlipPlane(Crystal crystal, Vec3 normal, Vec3? point)
    {
        Normal = normal.Unit;
        Cell = new OrientedCell(crystal).Across(normal)
            ?? throw new CalculationException("the plane's lattice is too coarse; use lower Miller indices");

        double[] layers = [.. Cell.Atoms.Select(atom => atom.Fractional.Z * Thickness).Order()];
        double[] nextLayers = [.. layers[1..], layers[0] + Thickness];

        // The gaps are rounded, so that the lowest of equal ones is taken.
        int widest = Enumerable.Range(0, layers.Length).MaxBy(i => Math.Round(nextLayers[i] - layers[i], 5));
        Gap = nextLayers[widest] - layers[widest];
        Height = point?.Dot(Normal) ?? (layers[widest] + nextLayers[widest]) / 2;
        Clearance = layers.Min(layer => Math.Abs(Math.IEEERemainder(layer - Height, Thickness)));
    }

    /// <summary>The crystal, with its first two vectors in the plane.</summary>
    public Crystal Cell { get; }

    /// <summary>The unit normal. "Above" the plane is the side that it points to.</summary>
    public Vec3 Normal { get; }

    /// <summary>The plane's distance from the origin, along the normal.</summary>
    public double Height { get; }

    /// <summary>The widest gap between layers of atoms.</summary>
    public double Gap { get; }

    /// <summary>The distance from the plane to the nearest layer.</summary>
    public double Clearance { get; }

    /// <summary>The area of one cell in the plane.</summary>
    public double Area => Cell.Cell.A.Cross(Cell.Cell.B).Length;

    /// <summary>The height of one cell along the normal.</summary>
    public double Thickness => Cell.Volume / Area;

    public ExtendedCore ExtendedCore => new(Cell.Cell, IsPlane: true, [Height * Normal]);

    /// <summary>1 above the plane, and −1 below it.</summary>
    public int SideOf(Vec3 position) => position.Dot(Normal) > Height ? 1 : -1;

    /// <summary>
    /// The likely partial of a Burgers vector b. Among the slips b/2 + s n × b, it is that at which soft
    /// spheres on the two sides of the plane overlap least. On a close-packed plane this is Shockley's
    /// partial. It only suggests a start, and a fault to test.
    /// </summary>
    public Vec3 Partial(Vec3 burgers)
    {
        Vec3 sideways = Normal.Cross(burgers);
        double diameter = SphereDiameter * Cell.NearestNeighbourDistance;
        List<Vec3> bonds = BondsAcross(diameter, burgers.Length);

        double Overlap(double share)
        {
            double sum = 0;
            foreach (Vec3 bond in bonds)
            {
                Vec3 slipped = bond + burgers / 2 + share * sideways;
                sum += Math.Pow(Math.Max(0, diameter - slipped.Length), 4);
            }

            return sum;
        }

        return burgers / 2 + Minimise(Overlap) * sideways;
    }

    /// <summary>
    /// A periodic stack of cells that begins at the plane. Its third vector is tilted by a slip, so that it
    /// meets its own image across one fault.
    /// </summary>
    public Crystal Slab(int cells, Vec3 slip)
    {
        Mat3 tilted = Cell.Cell with { C = cells * Cell.Cell.C + ShortestEquivalent(slip) };
        List<Atom> atoms = [];
        for (int layer = 0; layer < cells; layer++)
        {
            foreach (Atom atom in Cell.Atoms)
            {
                double cellsUp = layer + Math.Ceiling(Height / Thickness - atom.Fractional.Z);
                Vec3 position = (atom.Fractional + new Vec3(0, 0, cellsUp)) * Cell.Cell;
                atoms.Add(atom with { Fractional = position * tilted.Inverse });
            }
        }

        return new Crystal(tilted, [.. atoms]);
    }

    /// <summary>
    /// Where a function is least, near zero. A scan from −0.4 to 0.4 finds the place roughly, and bisection
    /// on the slope refines it.
    /// </summary>
    private static double Minimise(Func<double, double> function)
    {
        const int StepsEachWay = 8;
        const double StepsPerUnit = 20;
        const double Difference = 1e-5;
        var scan = Enumerable.Range(-StepsEachWay, 2 * StepsEachWay + 1).Select(step => step / StepsPerUnit);
        double rough = scan.MinBy(function);

        double Slope(double x) => function(x + Difference) - function(x - Difference);
        double low = rough - 1 / StepsPerUnit;
        double high = rough + 1 / StepsPerUnit;
        bool found = Bisection.TryFindRoot(
            Slope,
            low,
            high,
            accuracy: 1e-9,
            maxIterations: 100,
            out double best
        );
        return found ? best : rough;
    }

    /// <summary>
    /// The vectors from the atoms under one cell of the plane to those above it, for every pair that a slip
    /// could bring within a range.
    /// </summary>
    private List<Vec3> BondsAcross(double range, double longestSlip)
    {
        int deepestCell = (int)(range / Thickness) + 1;
        List<Vec3> bonds = [];
        foreach (Atom atom in Slab(1, slip: default).Atoms)
        {
            for (int depth = 1; depth <= deepestCell; depth++)
            {
                Vec3 below = atom.Fractional - new Vec3(0, 0, depth);
                var vectors = Site.Around(Cell, below, range + longestSlip).Select(other => other.Arm);
                bonds.AddRange(vectors.Where(vector => SideOf(below * Cell.Cell + vector) > 0));
            }
        }

        return bonds;
    }

    /// <summary>The shortest slip that differs from a given one by a lattice vector in the plane.</summary>
    private Vec3 ShortestEquivalent(Vec3 slip)
    {
        // With so tall a cell, the nearest image never lies outside the plane.
        var planeLattice = new Lattice(Cell.Cell with { C = 1000 * Thickness * Normal });
        Vec3 fractional = (slip * Cell.Cell.Inverse) with { Z = 0 };
        return planeLattice.NearestImage(fractional) * Cell.Cell;
    }
}
