namespace Dft.Numerics.Mechanics;

/// <summary>
/// Divides a specimen into cubes that grow with their distance from the defects. A cube is halved along each
/// axis until it is small beside that distance, or is a single cell (docs/method.md, "Coarse-graining the
/// atoms").
/// </summary>
internal sealed class Octree
{
    /// <summary>
    /// A cube's longest edge is at most this share of its distance from the nearest defect. At 0.4, far
    /// displacements erred by 7%.
    /// </summary>
    private const double Grading = 0.28;

    private readonly List<Cube> leaves = [];
    private readonly Mat3 cell;
    private readonly IReadOnlyList<Vec3> cores;
    private readonly double fineRadius;

    /// <summary>The longest edge of one cell, in bohr.</summary>
    private readonly double cellEdge;

    /// <summary>From the centre of one cell to its furthest corner, in bohr.</summary>
    private readonly double cellRadius;

    /// <param name="specimen">The block to divide.</param>
    /// <param name="cores">The defects, in units of the skeleton's vectors from node zero.</param>
    /// <param name="fineRadius">Cubes that reach this near a defect are single cells.</param>
    public Octree(Specimen specimen, IReadOnlyList<Vec3> cores, double fineRadius)
    {
        this.cores = cores;
        this.fineRadius = fineRadius;
        cell = specimen.Skeleton.Cell;
        cellEdge = cell.RowLengths.MaxAbs;
        Vec3 cellCentre = 0.5 * (Vec3)Int3.One;
        cellRadius = Cube.UnitCorners.Max(corner => ((corner - cellCentre) * cell).Length);

        int largestEdge = specimen.CubeEdge;
        Int3 counts = ((Vec3)(specimen.High - specimen.Low) / largestEdge).Round();
        foreach (Int3 index in counts.Points())
        {
            Divide(new Cube(specimen.Low + largestEdge * index, largestEdge));
        }
    }

    /// <summary>The cubes that were not halved. They fill the specimen.</summary>
    public IReadOnlyList<Cube> Leaves => leaves;

    private void Divide(Cube cube)
    {
        if (cube.Edge <= 1 || !IsTooCoarse(cube))
        {
            leaves.Add(cube);
            return;
        }

        int half = cube.Edge / 2;
        foreach (Int3 octant in Cube.UnitCorners)
        {
            Divide(new Cube(cube.Corner + half * octant, half));
        }
    }

    private bool IsTooCoarse(Cube cube)
    {
        Vec3 centre = cube.Centre;
        double distance = cores.Min(core => ((centre - core) * cell).Length);
        bool isLargeForItsDistance = cube.Edge * cellEdge > Grading * distance;
        bool reachesFineRegion = distance - cube.Edge * cellRadius < fineRadius;
        return isLargeForItsDistance || reachesFineRegion;
    }
}
