using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;

namespace Dft.Numerics.Extended;

/// <summary>
/// Where a straight dislocation lies in a crystal. Vectors are Cartesian. The crystal is periodic along the
/// line, so each atom of one period stands for a row of atoms.
/// </summary>
internal sealed class DislocationLine
{
    /// <summary>
    /// The line must pass this far from every row of atoms, in bohr, since its elastic field is singular.
    /// </summary>
    private const double Clearance = 0.5;

    /// <summary>Directions within this angle of parallel, or of perpendicular, count as such.</summary>
    private const double AngleTolerance = 1e-4;

    public DislocationLine(Crystal crystal, Dislocation given)
    {
        var orientations = new OrientedCell(crystal);
        Burgers = orientations.LatticeVector(given.Burgers * crystal.Cell)
            ?? throw new CalculationException(
                "burgers is no vector of the crystal's lattice; to start from partials, use splitting"
            );
        var period = orientations.Period(given.Line * crystal.Cell)
            ?? throw new CalculationException(
                "the crystal has no short period along line; use lower indices"
            );
        Cell = orientations.Along(period);

        Vec3? position = given.Position * crystal.Cell;
        Plane = new SlipPlane(crystal, given.Plane * crystal.Cell.Dual, position);
        CheckPlane(given.Splitting);

        Glide = Plane.Normal.Cross(Period.Unit);
        Centre = position ?? EasiestCentre();
        Partial = Plane.Partial(Burgers);
        Sources = SplitBy(given.Splitting);
        ExtendedCore = CoreAcross(given.Splitting);
        if (Sources.Any(source => Rows(source.Position, Clearance).Any()))
        {
            throw new CalculationException(
                "position lies on a row of atoms; move it between them, or leave it out"
            );
        }
    }

    /// <summary>The crystal, with its third vector along the line.</summary>
    public Crystal Cell { get; }

    /// <summary>The glide plane.</summary>
    public SlipPlane Plane { get; }

    /// <summary>The lattice's period along the line.</summary>
    public Vec3 Period => Cell.Cell.C;

    public Vec3 Burgers { get; }

    /// <summary>The first partial's Burgers vector, which is the slip on the fault between the two.</summary>
    public Vec3 Partial { get; }

    /// <summary>
    /// The unit vector across the line in the glide plane. The cut, across which the displacement jumps by
    /// the Burgers vector, lies on the opposite side of the line.
    /// </summary>
    public Vec3 Glide { get; }

    /// <summary>A point on the line, or half-way between its partials.</summary>
    public Vec3 Centre { get; }

    /// <summary>The sources of the elastic field: the whole dislocation, or its two partials.</summary>
    public ImmutableArray<(Vec3 Position, Vec3 Burgers)> Sources { get; }

    /// <summary>The core that the relaxation starts with.</summary>
    public ExtendedCore ExtendedCore { get; }

    public bool IsScrew => Burgers.Unit.Cross(Period.Unit).Length < AngleTolerance;

    /// <summary>The number of atoms in one period of a cylinder around the line.</summary>
    public long AtomsWithin(double radius)
    {
        double cells = Math.PI * radius * radius * Period.Length / Cell.Volume;
        return (long)Math.Round(cells * Cell.Atoms.Length);
    }

    /// <summary>
    /// The plane on which the dislocation would split into partials. That is its glide plane, unless it is a
    /// screw. A screw can cross-slip to any plane along it, and takes the one whose layers are widest apart.
    /// </summary>
    public SlipPlane SplittingPlane()
    {
        if (!IsScrew)
        {
            return Plane;
        }

        Vec3 a = Cell.Cell.A;
        Vec3 b = Cell.Cell.B;
        Vec3[] directions = [a, b, a + b, a - b];
        var others = directions.Select(across => new SlipPlane(Cell, Period.Cross(across), point: null));

        // The gaps are rounded, so that the glide plane wins a tie.
        return others.Prepend(Plane).MaxBy(plane => Math.Round(plane.Gap, 4))!;
    }

    /// <summary>Coordinates from the centre: X along <see cref="Glide"/>, and Y along the normal.</summary>
    public (double X, double Y) Project(Vec3 position)
    {
        Vec3 offset = position - Centre;
        return (offset.Dot(Glide), offset.Dot(Plane.Normal));
    }

    /// <summary>Where a site of <see cref="Cell"/> lies in the perfect crystal.</summary>
    public Vec3 PerfectPosition(Site site) => site.In(Cell) * Cell.Cell;

    /// <summary>
    /// The sites of one period that lie within a radius of a parallel line through a point.
    /// </summary>
    public IEnumerable<Site> Rows(Vec3 centre, double radius)
    {
        Vec3 middle = centre * Cell.Cell.Inverse;
        Vec3 reach = Lattice.Reach(Cell.Cell, radius) + Int3.One;
        Int3 first = (middle - reach).Floor() with { Z = 0 };
        Int3 last = (middle + reach).Ceiling() with { Z = 0 };
        foreach (Int3 cell in Int3.Between(first, last))
        {
            for (int basis = 0; basis < Cell.Atoms.Length; basis++)
            {
                var site = new Site(cell, basis);
                if (DistanceAcross(PerfectPosition(site) - centre) <= radius)
                {
                    yield return site;
                }
            }
        }
    }

    /// <summary>The length of the part of a vector that is perpendicular to the line.</summary>
    private double DistanceAcross(Vec3 vector) => vector.Cross(Period.Unit).Length;

    private void CheckPlane(double splitting)
    {
        double burgersOutOfPlane = Math.Abs(Plane.Normal.Dot(Burgers.Unit));
        double lineOutOfPlane = Math.Abs(Plane.Normal.Dot(Period.Unit));
        if (burgersOutOfPlane + lineOutOfPlane > AngleTolerance)
        {
            throw new CalculationException("plane must hold both burgers and line");
        }

        if (splitting > 0 && Plane.Clearance < Clearance)
        {
            throw new CalculationException(
                "position lies in a layer of atoms, where no fault can; move it between two layers"
            );
        }
    }

    private ImmutableArray<(Vec3 Position, Vec3 Burgers)> SplitBy(double splitting)
    {
        if (splitting > 0)
        {
            Vec3 offset = splitting / 2 * Glide;
            return [(Centre + offset, Partial), (Centre - offset, Burgers - Partial)];
        }

        return [(Centre, Burgers)];
    }

    /// <summary>Lines from one partial to the other, at most half a Burgers vector apart.</summary>
    private ExtendedCore CoreAcross(double splitting)
    {
        int intervals = (int)Math.Ceiling(splitting / Burgers.Length * 2);
        var points = new Vec3[intervals + 1];
        for (int i = 0; i <= intervals; i++)
        {
            double offset = (i - intervals / 2.0) * splitting / Math.Max(1, intervals);
            points[i] = Centre + offset * Glide;
        }

        return new ExtendedCore(Cell.Cell, IsPlane: false, [.. points]);
    }

    /// <summary>
    /// The centre of a line whose job gives none. Of the places that are far from every row of atoms, it is
    /// the one at which the dislocation crowds the atoms least. For a bcc screw that is the easy core.
    /// </summary>
    private Vec3 EasiestCentre()
    {
        // A place is far enough from the rows if it has this share of the best place's distance.
        const double FarEnough = 0.93;
        List<Vec3> candidates = CandidateCentres();
        double furthest = candidates.Max(DistanceToNearestRow);
        var roomy = candidates.Where(centre => DistanceToNearestRow(centre) > FarEnough * furthest);
        return roomy.MaxBy(centre => (ShortestBondAround(centre), DistanceToNearestRow(centre)));
    }

    /// <summary>
    /// Evenly spaced places along one repeat of the glide direction: on the plane, and a sixth of the gap
    /// between layers below and above it.
    /// </summary>
    private List<Vec3> CandidateCentres()
    {
        const int Places = 24;
        double repeat = Plane.Area / Period.Length;
        double start = (Cell.Atoms[0].Fractional * Cell.Cell).Dot(Glide);
        int[] sixthsOfGap = [0, -1, 1];
        List<Vec3> candidates = [];
        foreach (int sixths in sixthsOfGap)
        {
            double height = Plane.Height + sixths * Plane.Gap / 6;
            for (int place = 0; place < Places; place++)
            {
                double along = start + place * repeat / Places;
                candidates.Add(along * Glide + height * Plane.Normal);
            }
        }

        return candidates;
    }

    /// <summary>The vectors from a place to the rows of atoms near it.</summary>
    private Vec3[] VectorsToNearbyRows(Vec3 centre)
    {
        const double RangeInSpacings = 1.6;
        var rows = Rows(centre, RangeInSpacings * Cell.NearestNeighbourDistance);
        return [.. rows.Select(site => PerfectPosition(site) - centre)];
    }

    /// <summary>It is rounded, so that equivalent places tie.</summary>
    private double DistanceToNearestRow(Vec3 centre)
    {
        return Math.Round(VectorsToNearbyRows(centre).Min(DistanceAcross), 5);
    }

    /// <summary>
    /// The least distance between nearby atoms after the displacement u = bθ/2π around a place. It is
    /// rounded, so that places which are nearly as good tie.
    /// </summary>
    private double ShortestBondAround(Vec3 centre)
    {
        Vec3[] atoms = VectorsToNearbyRows(centre);
        for (int i = 0; i < atoms.Length; i++)
        {
            double angle = Math.Atan2(atoms[i].Dot(Plane.Normal), atoms[i].Dot(Glide));
            atoms[i] += angle / (2 * Math.PI) * Burgers;
        }

        double shortest = double.PositiveInfinity;
        for (int i = 0; i < atoms.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                shortest = Math.Min(shortest, NearestImage.Along(Period, atoms[i] - atoms[j]).Length);
            }
        }

        return Math.Round(shortest, 2);
    }
}
