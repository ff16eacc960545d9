using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Corrector;

/// <summary>
/// The block of unit cells on which the electrons' fields are stored, with its defects. It is the supercell itself in a periodic
/// job. In an embedded one it is a window on the specimen, so wide that the corrector has died before its periodic walls.
/// Positions are in units of the unit cell's vectors, and distances are those of the undeformed crystal.
/// </summary>
internal sealed class DefectCell
{
    /// <summary>The search for a window that defects fold into takes this many of them, and adds up to this many cells along an axis.</summary>
    private const int MostFoldedDefects = 300, FoldingRange = 40;

    private readonly Lattice images;
    private readonly Dictionary<Site, int> atomAt;

    /// <param name="host">The undeformed perfect crystal.</param>
    /// <param name="cellGrid">Its grid, which carries the far-field deformation.</param>
    /// <param name="repeat">The block's extent in cells.</param>
    /// <param name="periodic">Whether the periodic images are real.</param>
    /// <param name="defects">With none, and no extendedCore, the first atom stands as the core.</param>
    /// <param name="extendedCore">The core of an extended defect.</param>
    /// <param name="slip">The Cartesian displacement that such a defect gives each site, before any relaxation.</param>
    public DefectCell(Crystal host, Grid cellGrid, Int3 repeat, bool periodic, ImmutableArray<PointDefect> defects, ExtendedCore? extendedCore = null, Func<Site, Vec3>? slip = null)
    {
        (Host, CellGrid, Repeat, Periodic, Defects, ExtendedCore) = (host, cellGrid, repeat, periodic, defects, extendedCore);
        Grid = cellGrid.Repeated(repeat);
        Cores = extendedCore is null ? CoresOf(host, defects) : [extendedCore.Middle];
        images = new(Grid.ReferenceCell);

        Site Placed(Site site) => periodic ? site : site with { Cell = (InSpecimen(site.In(host)) - host.Atoms[site.Basis].Fractional).Round() };
        var changes = defects.ToDictionary(defect => Key(defect.Site), defect => defect.Solute);
        Site[] all = [.. repeat.Points().SelectMany(cell => host.Atoms.Select((_, basis) => Placed(new(cell, basis))))];
        Sites = [.. all.Where(site => !changes.TryGetValue(Key(site), out var solute) || solute is not null), .. defects.Select(defect => defect.Site).Where(site => site.IsInterstitial)];
        atomAt = Sites.Select((site, index) => (Key(site), index)).ToDictionary();
        Perfect = new(Grid.Cell, [.. all.Select(site => new Atom(host.Atoms[site.Basis].Ion, site.In(host).Over(repeat)))]);
        Defective = new(Grid.Cell, [.. Sites.Select(site => new Atom(changes.GetValueOrDefault(Key(site)) ?? host.Atoms[site.Basis].Ion, site.In(host).Over(repeat)))]);
        (IsSlipped, Slips) = (slip is not null, [.. Sites.Select(slip ?? (_ => default))]);
    }

    public Crystal Host { get; }

    public Grid CellGrid { get; }

    public Grid Grid { get; }

    public Int3 Repeat { get; }

    public bool Periodic { get; }

    public ImmutableArray<PointDefect> Defects { get; }

    public ImmutableArray<Vec3> Cores { get; }

    public ExtendedCore? ExtendedCore { get; }

    /// <summary>Whether whole regions have left the lattice, so that the crystal's fields must be carried along with the atoms.</summary>
    public bool IsSlipped { get; }

    /// <summary>Each atom's Cartesian displacement by that slip.</summary>
    public ImmutableArray<Vec3> Slips { get; }

    /// <summary>The site of each atom of <see cref="Defective"/>.</summary>
    public ImmutableArray<Site> Sites { get; }

    /// <summary>The deformed block without its defects.</summary>
    public Crystal Perfect { get; }

    /// <summary>The deformed block with its defects, every atom on its site.</summary>
    public Crystal Defective { get; }

    public IEnumerable<(Ion Ion, Site Site, int Sign)> Exchanges => Defects.SelectMany(defect => defect.Exchanges(Host));

    /// <summary>A window in which every defect is at least <paramref name="radius"/> from the walls.</summary>
    public static DefectCell Around(Crystal host, Grid cellGrid, ImmutableArray<PointDefect> defects, double radius) =>
        new(host, cellGrid, WindowAround(host, cellGrid, defects, radius), periodic: false, defects);

    /// <summary>
    /// The extent in cells of the window that <see cref="Around"/> makes. Defects that are far apart fold into it, as long as none
    /// then comes near another's periodic image. So each has a core of its own, and the distance between them costs nothing.
    /// </summary>
    public static Int3 WindowAround(Crystal host, Grid cellGrid, ImmutableArray<PointDefect> defects, double radius)
    {
        var (cores, least) = (CoresOf(host, defects), UnitCell.KMesh.Spanning(host.Cell, 2 * radius));
        var group = SymmetriesOf(host, cellGrid, defects, offset => offset);
        var bounding = least + Int3.Of(axis => (int)Math.Ceiling(cores.Max(core => core[axis]) - cores.Min(core => core[axis]) - 1e-6));

        // Axes that a rotation mixes are equally long, and the grid's count is even for the coarse sampling points.
        int[][] mixed = [.. Enumerable.Range(0, 3).Select(axis => Enumerable.Range(0, 3).Where(other => other == axis || group.Any(operation => operation.Rotation[axis][other] != 0)).ToArray())];
        Int3 Fitting(Int3 repeat) => Int3.Of(axis => mixed[axis].Max(other => repeat[other]) is var cells ? cells + cells * cellGrid.Counts[axis] % 2 : 0);
        if (cores.Length > MostFoldedDefects || Enumerable.Range(0, 3).All(axis => bounding[axis] <= 2 * least[axis])) return Fitting(bounding);

        Vec3[] arms = [.. cores.SelectMany((core, i) => cores.Take(i).Select(other => core - other)).Distinct()];
        bool KeepsApart(Int3 repeat)
        {
            var reach = Lattice.Reach(host.Cell, 2 * radius);
            return arms.Prepend(default).All(arm => Int3.Between((-reach - arm).Over(repeat).Ceiling(), (reach - arm).Over(repeat).Floor())
                .All(image => image == default || ((arm + image.Times(repeat)) * host.Cell).Length >= 2 * radius * 0.999));
        }

        return Int3.Between(least, Int3.Of(axis => Math.Min(bounding[axis], least[axis] + FoldingRange))).Select(Fitting).Distinct().OrderBy(repeat => repeat.Product)
            .FirstOrDefault(KeepsApart, Fitting(bounding));
    }

    public double DistanceToCore(Vec3 position) => ExtendedCore?.Distance(InSpecimen(position) * Host.Cell) ?? Cores.Min(core => images.Distance((position - core).Over(Repeat)));

    /// <summary>From an atom, where the slip has put it.</summary>
    public double DistanceToCore(int atom) => ExtendedCore?.Distance(Sites[atom].In(Host) * Host.Cell + Slips[atom]) ?? DistanceToCore(Sites[atom].In(Host));

    /// <summary>The place in the specimen that a position in the block stands for: its image that is nearest a core.</summary>
    public Vec3 InSpecimen(Vec3 position) => ExtendedCore is { } extendedCore
        ? Vec3.Of(axis => extendedCore.RunsAlong(axis) ? position[axis] : Cores[0][axis] + Math.IEEERemainder(position[axis] - Cores[0][axis], Repeat[axis]))
        : Cores.Select(core => (Core: core, Arm: NearestImage(position - core))).MinBy(image => (image.Arm * Host.Cell).LengthSquared) is var (nearest, arm) ? nearest + arm : default;

    /// <summary>The shortest vector from a position to the image of another.</summary>
    public Vec3 NearestImage(Vec3 offset) => images.NearestImage(offset.Over(Repeat)).Times(Repeat);

    /// <summary>The index of the atom on a site or on its periodic image, or −1 for a vacancy.</summary>
    public int AtomOn(Site site) => atomAt.GetValueOrDefault(Key(site), -1);

    /// <summary>The atoms to add to the perfect block, with sign 1, and to take from it, with sign −1, to have these.</summary>
    public IEnumerable<(Atom Atom, double Sign)> ChangesTo(Crystal atoms) =>
        atoms.Atoms.Except(Perfect.Atoms).Select(atom => (atom, 1.0)).Concat(Perfect.Atoms.Except(atoms.Atoms).Select(atom => (atom, -1.0)));

    /// <summary>The atom that an operation carries an atom to.</summary>
    public int ImageOf(int atom, SymmetryOperation operation)
    {
        var image = operation.Apply(Sites[atom].In(Host));
        return AtomOn(Sites[atom].IsInterstitial ? Defects.MinBy(defect => images.Distance((defect.Site.In(Host) - image).Over(Repeat))).Site : Site.At(Host, image, 1e-3)!.Value);
    }

    /// <summary>The atoms no further than a radius from a defect.</summary>
    public ImmutableArray<int> AtomsWithin(double radius) => [.. Enumerable.Range(0, Sites.Length).Where(a => DistanceToCore(a) <= radius)];

    /// <summary>The operations of the host that keep the defects, the block and its grid.</summary>
    public ImmutableArray<SymmetryOperation> Symmetries() => IsSlipped ? [SymmetryOperation.Identity] :
        [.. SymmetriesOf(Host, CellGrid, Defects, offset => Periodic ? offset.Over(Repeat).Remainder : offset).Where(operation => InBlockUnits(operation).Rotation.IsWhole)];

    public SymmetryOperation InBlockUnits(SymmetryOperation operation) => operation.Scaled(((Vec3)Int3.One).Over(Repeat));

    /// <summary>The part of one Cartesian vector on each atom that a group leaves unchanged.</summary>
    public Vec3[] Symmetrise(IReadOnlyList<SymmetryOperation> group, IReadOnlyList<Vec3> vectors)
    {
        var mean = new Vec3[vectors.Count];
        foreach (var operation in group)
        {
            var rotation = operation.Cartesian(CellGrid.Cell);
            for (int a = 0; a < mean.Length; a++)
            {
                if (vectors[a] == default) continue;
                mean[ImageOf(a, operation)] += vectors[a] * rotation / group.Count;
            }
        }

        return mean;
    }

    private static ImmutableArray<Vec3> CoresOf(Crystal host, ImmutableArray<PointDefect> defects) =>
        defects.IsEmpty ? [host.Atoms[0].Fractional] : [.. defects.Select(defect => defect.Site.In(host))];

    private static ImmutableArray<SymmetryOperation> SymmetriesOf(Crystal host, Grid cellGrid, ImmutableArray<PointDefect> defects, Func<Vec3, Vec3> reduce)
    {
        var cores = CoresOf(host, defects).Select((position, i) => (Position: position, Solute: defects.IsEmpty ? null : defects[i].Solute)).ToArray();
        return [.. from operation in cellGrid.Symmetries(host.Deformed(cellGrid.Deformation))
                   from target in cores
                   let shift = target.Position - operation.Apply(cores[0].Position)
                   where shift.Remainder.MaxAbs < 1e-4
                   let moved = operation with { Translation = operation.Translation + shift.Round() }
                   where cores.All(core => cores.Any(image => image.Solute == core.Solute && reduce(moved.Apply(core.Position) - image.Position).MaxAbs < 1e-5))
                   select moved];
    }

    private Site Key(Site site) => site with { Cell = Repeat.PointAt(Repeat.IndexOf(site.Cell)) };
}
