using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Corrector;

/// <summary>
/// The block of unit cells on which the electrons' fields are stored, with its defects. In a periodic job the
/// block is the supercell itself. In an embedded job it is a window on a far larger specimen, so wide that
/// the corrector has died before it reaches the block's periodic walls (see <see cref="DefectWindow"/>).
/// Positions are in units of the unit cell's vectors, and distances are those of the undeformed crystal.
/// </summary>
internal sealed class DefectBlock
{
    /// <summary>The lattice of the block's periodic images.</summary>
    private readonly Lattice images;

    /// <summary>The index of the atom on each site, once the site is wrapped into the block.</summary>
    private readonly Dictionary<Site, int> atomOnSite = [];

    /// <param name="host">The undeformed perfect crystal.</param>
    /// <param name="cellGrid">Its grid, which carries the far-field deformation.</param>
    /// <param name="repeat">The block's extent in cells.</param>
    /// <param name="periodic">Whether the block is a supercell, whose periodic images are real.</param>
    /// <param name="defects">The point defects, if any.</param>
    /// <param name="extendedCore">The core of a dislocation or a fault, if there is one.</param>
    /// <param name="slip">
    /// The Cartesian displacement that a dislocation or a fault gives each site, before any relaxation.
    /// </param>
    public DefectBlock(
        Crystal host,
        Grid cellGrid,
        Int3 repeat,
        bool periodic,
        ImmutableArray<PointDefect> defects,
        ExtendedCore? extendedCore = null,
        Func<Site, Vec3>? slip = null
    )
    {
        Host = host;
        CellGrid = cellGrid;
        Repeat = repeat;
        Periodic = periodic;
        Defects = defects;
        ExtendedCore = extendedCore;
        Grid = cellGrid.Repeated(repeat);
        Cores = extendedCore is null ? PointDefect.CoresOf(host, defects) : [extendedCore.Middle];
        images = new Lattice(Grid.ReferenceCell);

        var hostSites = HostSites();
        Perfect = new Crystal(Grid.Cell, [.. hostSites.Select(site => AtomAt(site, solute: null))]);

        // A site with a defect has an entry here: its solute, or null for a vacancy.
        var solutes = defects.ToDictionary(defect => Wrapped(defect.Site), defect => defect.Solute);
        bool IsVacant(Site site) => solutes.TryGetValue(Wrapped(site), out var solute) && solute is null;
        Atom AtomWithDefects(Site site) => AtomAt(site, solutes.GetValueOrDefault(Wrapped(site)));

        var interstitialSites = defects.Select(defect => defect.Site).Where(site => site.IsInterstitial);
        Sites = [.. hostSites.Where(site => !IsVacant(site)), .. interstitialSites];
        Defective = new Crystal(Grid.Cell, [.. Sites.Select(AtomWithDefects)]);
        for (int atom = 0; atom < Sites.Length; atom++)
            atomOnSite.Add(Wrapped(Sites[atom]), atom);

        IsSlipped = slip is not null;
        Slips = [.. Sites.Select(site => slip?.Invoke(site) ?? default)];
    }

    /// <summary>The unit cell of the undeformed perfect crystal.</summary>
    public Crystal Host { get; }

    /// <summary>The same unit cell under the far-field deformation.</summary>
    public Crystal DeformedHost => Host.Deformed(CellGrid.Deformation);

    /// <summary>The grid of one unit cell.</summary>
    public Grid CellGrid { get; }

    /// <summary>The grid of the whole block.</summary>
    public Grid Grid { get; }

    /// <summary>The block's extent in cells.</summary>
    public Int3 Repeat { get; }

    /// <summary>True for a supercell, and false for a window on a specimen.</summary>
    public bool Periodic { get; }

    public ImmutableArray<PointDefect> Defects { get; }

    /// <summary>The positions of the point defects, or the middle of the extended core.</summary>
    public ImmutableArray<Vec3> Cores { get; }

    /// <summary>Null unless the block holds a dislocation or a fault.</summary>
    public ExtendedCore? ExtendedCore { get; }

    /// <summary>
    /// Whether whole regions have left the lattice, so that the crystal's fields must move with the atoms.
    /// </summary>
    public bool IsSlipped { get; }

    /// <summary>Each atom's Cartesian displacement by that slip.</summary>
    public ImmutableArray<Vec3> Slips { get; }

    /// <summary>The site of each atom of <see cref="Defective"/>.</summary>
    public ImmutableArray<Site> Sites { get; }

    /// <summary>The deformed block without its defects.</summary>
    public Crystal Perfect { get; }

    /// <summary>The deformed block with its defects, and with every atom on its site.</summary>
    public Crystal Defective { get; }

    /// <summary>
    /// The ions that the defects add, with sign 1, and those that they take away, with sign −1.
    /// </summary>
    public IEnumerable<(Ion Ion, Site Site, int Sign)> Exchanges
    {
        get { return Defects.SelectMany(defect => defect.Exchanges(Host)); }
    }

    /// <summary>A window in which every defect is at least a radius from the walls.</summary>
    public static DefectBlock Around(
        Crystal host,
        Grid cellGrid,
        ImmutableArray<PointDefect> defects,
        double radius
    )
    {
        var repeat = new DefectWindow(host, cellGrid, defects, radius).Extent();
        return new DefectBlock(host, cellGrid, repeat, periodic: false, defects);
    }

    /// <summary>The distance from a position to the nearest defect.</summary>
    public double DistanceToCore(Vec3 position)
    {
        if (ExtendedCore is not null)
            return ExtendedCore.Distance(InSpecimen(position) * Host.Cell);
        return Cores.Min(core => Distance(core, position));
    }

    /// <summary>The distance to the nearest defect from an atom, where the slip has put it.</summary>
    public double DistanceToCore(int atom)
    {
        var position = Sites[atom].In(Host);
        if (ExtendedCore is not null)
            return ExtendedCore.Distance(position * Host.Cell + Slips[atom]);
        return DistanceToCore(position);
    }

    /// <summary>The distance from one position to the nearest periodic image of another.</summary>
    public double Distance(Vec3 from, Vec3 to) => images.Distance((to - from).Over(Repeat));

    /// <summary>The atoms that are no further than a radius from a defect.</summary>
    public ImmutableArray<int> AtomsWithin(double radius)
    {
        return [.. Enumerable.Range(0, Sites.Length).Where(atom => DistanceToCore(atom) <= radius)];
    }

    /// <summary>The index of the atom on a site or on its periodic image, or −1 for a vacancy.</summary>
    public int AtomOn(Site site) => atomOnSite.GetValueOrDefault(Wrapped(site), -1);

    /// <summary>
    /// What turns the perfect block into these atoms: the atoms to add, with weight 1, and then the atoms to
    /// take away, with weight −1. An atom that has moved is in both lists.
    /// </summary>
    public IEnumerable<WeightedAtom> ChangesTo(Crystal atoms)
    {
        var added = WeightedAtom.All(atoms.Atoms.Except(Perfect.Atoms), 1);
        var removed = WeightedAtom.All(Perfect.Atoms.Except(atoms.Atoms), -1);
        return added.Concat(removed);
    }

    /// <summary>An operation given in units of the unit cell's vectors, in units of the block's.</summary>
    public SymmetryOperation InBlockUnits(SymmetryOperation operation)
    {
        return operation.Scaled(new Vec3(1, 1, 1).Over(Repeat));
    }

    /// <summary>
    /// Every site of the perfect block. In a window, each is named by its cell in the specimen.
    /// </summary>
    private List<Site> HostSites()
    {
        var sites = new List<Site>();
        foreach (var cell in Repeat.Points())
        {
            for (int basis = 0; basis < Host.Atoms.Length; basis++)
            {
                var site = new Site(cell, basis);
                sites.Add(Periodic ? site : InSpecimen(site));
            }
        }

        return sites;
    }

    /// <summary>A solute on a site, or else the host's own atom, in units of the block's vectors.</summary>
    private Atom AtomAt(Site site, Ion? solute)
    {
        return new Atom(solute ?? Host.Atoms[site.Basis].Ion, site.In(Host).Over(Repeat));
    }

    private Site InSpecimen(Site site)
    {
        var cellOrigin = InSpecimen(site.In(Host)) - Host.Atoms[site.Basis].Fractional;
        return site with { Cell = cellOrigin.Round() };
    }

    /// <summary>
    /// The place in the specimen that a position in the block stands for. It is the position's periodic image
    /// that is nearest a core.
    /// </summary>
    private Vec3 InSpecimen(Vec3 position)
    {
        if (ExtendedCore is not null)
            return ImageNearestTo(ExtendedCore, position);

        Vec3 nearestImage = default;
        double leastSquaredDistance = double.PositiveInfinity;
        foreach (var core in Cores)
        {
            var fromCore = images.NearestImage((position - core).Over(Repeat)).Times(Repeat);
            double squaredDistance = (fromCore * Host.Cell).LengthSquared;
            if (squaredDistance < leastSquaredDistance)
            {
                leastSquaredDistance = squaredDistance;
                nearestImage = core + fromCore;
            }
        }

        return nearestImage;
    }

    private Vec3 ImageNearestTo(ExtendedCore core, Vec3 position)
    {
        var middle = Cores[0];

        double Along(int axis)
        {
            if (core.RunsAlong(axis))
                return position[axis];
            return middle[axis] + Math.IEEERemainder(position[axis] - middle[axis], Repeat[axis]);
        }

        return new Vec3(Along(0), Along(1), Along(2));
    }

    /// <summary>The periodic image of a site whose cell is in the block.</summary>
    private Site Wrapped(Site site) => site with { Cell = Repeat.PointAt(Repeat.IndexOf(site.Cell)) };
}
