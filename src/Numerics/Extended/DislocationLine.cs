using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;

namespace Dft.Numerics.Extended;

/// <summary>A straight dislocation as a job gives it. Vectors are in units of the cell's, and lengths in bohr.</summary>
/// <param name="Burgers">A lattice vector. A right-handed circuit of the line gains this displacement.</param>
/// <param name="Line">Its direction.</param>
/// <param name="Plane">The Miller indices of its glide plane.</param>
/// <param name="Position">A point on it.</param>
/// <param name="Splitting">The distance between the two partials that it starts as, or zero.</param>
internal sealed record Dislocation(Vec3 Burgers, Vec3 Line, Vec3 Plane, Vec3? Position, double Splitting);

/// <summary>Where a dislocation lies in a crystal. Vectors are Cartesian.</summary>
internal sealed class DislocationLine
{
    /// <summary>The line must pass this far from every row of atoms, in bohr, since its elastic field is singular.</summary>
    private const double Clearance = 0.5;

    public DislocationLine(Crystal crystal, Dislocation given)
    {
        var cells = new OrientedCell(crystal);
        Burgers = cells.LatticeVector(given.Burgers * crystal.Cell) ?? throw new CalculationException("burgers is no vector of the crystal's lattice; to start from partials, use splitting");
        Cell = cells.Along(cells.Period(given.Line * crystal.Cell) ?? throw new CalculationException("the crystal has no short period along line; use lower indices"));
        Plane = new(crystal, given.Plane * crystal.Cell.Dual, given.Position * crystal.Cell);
        if (Math.Abs(Plane.Normal.Dot(Burgers.Unit)) + Math.Abs(Plane.Normal.Dot(Period.Unit)) > 1e-4) throw new CalculationException("plane must hold both burgers and line");
        if (given.Splitting > 0 && Plane.Clearance < Clearance) throw new CalculationException("position lies in a layer of atoms, where no fault can; move it between two layers");

        Glide = Plane.Normal.Cross(Period.Unit);
        Centre = given.Position * crystal.Cell ?? EasiestCentre();
        Partial = Plane.Partial(Burgers);
        Sources = given.Splitting > 0 ? [(Centre + given.Splitting / 2 * Glide, Partial), (Centre - given.Splitting / 2 * Glide, Burgers - Partial)] : [(Centre, Burgers)];
        int parts = (int)Math.Ceiling(given.Splitting / Burgers.Length * 2);
        ExtendedCore = new(Cell.Cell, IsPlane: false, [.. Enumerable.Range(0, parts + 1).Select(i => Centre + (i - parts / 2.0) * given.Splitting / Math.Max(1, parts) * Glide)]);
        if (Sources.Any(source => Rows(source.Position, Clearance).Any())) throw new CalculationException("position lies on a row of atoms; move it between them, or leave it out");
    }

    /// <summary>The crystal, with its third vector along the line.</summary>
    public Crystal Cell { get; }

    public SlipPlane Plane { get; }

    public Vec3 Period => Cell.Cell.C;

    public Vec3 Burgers { get; }

    /// <summary>The slip on the fault between two partials.</summary>
    public Vec3 Partial { get; }

    /// <summary>The unit vector across the line in the glide plane. The crystal is cut on the other side of the line.</summary>
    public Vec3 Glide { get; }

    public Vec3 Centre { get; }

    /// <summary>The whole dislocation, or its two partials.</summary>
    public ImmutableArray<(Vec3 Position, Vec3 Burgers)> Sources { get; }

    public ExtendedCore ExtendedCore { get; }

    public bool IsScrew => Burgers.Unit.Cross(Period.Unit).Length < 1e-4;

    /// <summary>In one period of a cylinder.</summary>
    public long AtomsWithin(double radius) => (long)Math.Round(Math.PI * radius * radius * Period.Length / Cell.Volume * Cell.Atoms.Length);

    /// <summary>The glide plane; or, since a screw can cross to any, the plane along it whose layers are widest apart.</summary>
    public SlipPlane SplittingPlane() => !IsScrew ? Plane : new[] { Cell.Cell.A, Cell.Cell.B, Cell.Cell.A + Cell.Cell.B, Cell.Cell.A - Cell.Cell.B }
        .Select(across => new SlipPlane(Cell, Period.Cross(across), null)).Prepend(Plane).MaxBy(plane => Math.Round(plane.Gap, 4))!;

    /// <summary>Coordinates across the line: along <see cref="Glide"/> and the plane's normal, from the centre.</summary>
    public (double X, double Y) Project(Vec3 position) => ((position - Centre).Dot(Glide), (position - Centre).Dot(Plane.Normal));

    /// <summary>The atoms of one period within a radius of a line.</summary>
    public IEnumerable<Site> Rows(Vec3 centre, double radius)
    {
        var (middle, reach) = (centre * Cell.Cell.Inverse, Lattice.Reach(Cell.Cell, radius) + Int3.One);
        return from cell in Int3.Between((middle - reach).Floor() with { Z = 0 }, (middle + reach).Ceiling() with { Z = 0 })
               from basis in Enumerable.Range(0, Cell.Atoms.Length)
               let site = new Site(cell, basis)
               where (site.In(Cell) * Cell.Cell - centre).Cross(Period.Unit).Length <= radius
               select site;
    }

    /// <summary>
    /// Of the places in the widest gap that are far from every row of atoms, the one at which a plain twist, u = bθ/2π, crowds them
    /// least. For a bcc screw that is the easy core.
    /// </summary>
    private Vec3 EasiestCentre()
    {
        const int Places = 24;
        double spacing = Cell.NearestNeighbourDistance, repeat = Plane.Area / Period.Length, first = (Cell.Atoms[0].Fractional * Cell.Cell).Dot(Glide);
        Vec3[] Arms(Vec3 centre) => [.. Rows(centre, 1.6 * spacing).Select(site => site.In(Cell) * Cell.Cell - centre)];
        double Room(Vec3 centre) => Math.Round(Arms(centre).Min(arm => arm.Cross(Period.Unit).Length), 5);
        double Closest(Vec3 centre)
        {
            var atoms = Array.ConvertAll(Arms(centre), arm => arm + Math.Atan2(arm.Dot(Plane.Normal), arm.Dot(Glide)) / (2 * Math.PI) * Burgers);
            return Math.Round(atoms.SelectMany((a, i) => atoms.Take(i).Select(b => (a - b - Math.Round((a - b).Dot(Period) / Period.LengthSquared) * Period).Length)).Min(), 2);
        }

        Vec3[] places = [.. from sixth in (int[])[0, -1, 1]
                            from place in Enumerable.Range(0, Places)
                            select (first + place * repeat / Places) * Glide + (Plane.Height + sixth * Plane.Gap / 6) * Plane.Normal];
        double roomiest = places.Max(Room);
        return places.Where(place => Room(place) > 0.93 * roomiest).MaxBy(place => (Closest(place), Room(place)));
    }
}
