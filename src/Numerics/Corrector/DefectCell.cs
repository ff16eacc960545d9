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
    private readonly Lattice images;
    private readonly Dictionary<(int Cell, int Basis), int> atomAt;

    /// <param name="host">The undeformed perfect crystal.</param>
    /// <param name="cellGrid">Its grid, which carries the far-field deformation.</param>
    /// <param name="repeat">The block's extent in cells.</param>
    /// <param name="periodic">Whether the periodic images are real.</param>
    /// <param name="defects">With none, the first atom stands as the core.</param>
    public DefectCell(Crystal host, Grid cellGrid, Int3 repeat, bool periodic, ImmutableArray<PointDefect> defects)
    {
        (Host, CellGrid, Repeat, Periodic, Defects) = (host, cellGrid, repeat, periodic, defects);
        Grid = cellGrid.Repeated(repeat);
        Cores = CoresOf(host, defects);
        images = new(Grid.ReferenceCell);

        var middle = Vec3.Of(axis => (Cores.Min(core => core[axis]) + Cores.Max(core => core[axis])) / 2);
        Site Placed(Site site) => periodic ? site : site with { Cell = (middle + NearestImage(site.In(host) - middle) - host.Atoms[site.Basis].Fractional).Round() };
        var changes = defects.ToDictionary(defect => Key(defect.Site), defect => defect.Solute);
        Site[] all = [.. repeat.Points().SelectMany(cell => host.Atoms.Select((_, basis) => Placed(new(cell, basis))))];
        Sites = [.. all.Where(site => !changes.TryGetValue(Key(site), out var solute) || solute is not null)];
        atomAt = Sites.Select((site, index) => (Key(site), index)).ToDictionary();
        Perfect = new(Grid.Cell, [.. all.Select(site => new Atom(host.Atoms[site.Basis].Ion, site.In(host).Over(repeat)))]);
        Defective = new(Grid.Cell, [.. Sites.Select(site => new Atom(changes.GetValueOrDefault(Key(site)) ?? host.Atoms[site.Basis].Ion, site.In(host).Over(repeat)))]);
    }

    public Crystal Host { get; }

    public Grid CellGrid { get; }

    public Grid Grid { get; }

    public Int3 Repeat { get; }

    public bool Periodic { get; }

    public ImmutableArray<PointDefect> Defects { get; }

    public ImmutableArray<Vec3> Cores { get; }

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

    /// <summary>The extent in cells of the window that <see cref="Around"/> makes.</summary>
    public static Int3 WindowAround(Crystal host, Grid cellGrid, ImmutableArray<PointDefect> defects, double radius)
    {
        var (cores, least) = (CoresOf(host, defects), UnitCell.KMesh.Spanning(host.Cell, 2 * radius));
        var group = SymmetriesOf(host, cellGrid, defects, offset => offset);
        int Needed(int axis) => least[axis] + (int)Math.Ceiling(cores.Max(core => core[axis]) - cores.Min(core => core[axis]) - 1e-6);
        return Int3.Of(axis =>
        {
            // Axes that a rotation mixes are equally long, and the grid's count is even for the coarse sampling points.
            int cells = Enumerable.Range(0, 3).Where(other => other == axis || group.Any(operation => operation.Rotation[axis][other] != 0)).Max(Needed);
            return cells + cells * cellGrid.Counts[axis] % 2;
        });
    }

    public double DistanceToCore(Vec3 position) => Cores.Min(core => images.Distance((position - core).Over(Repeat)));

    /// <summary>The shortest vector from a position to the image of another.</summary>
    public Vec3 NearestImage(Vec3 offset) => images.NearestImage(offset.Over(Repeat)).Times(Repeat);

    /// <summary>The index of the atom on a site or on its periodic image, or −1 for a vacancy.</summary>
    public int AtomOn(Site site) => atomAt.GetValueOrDefault(Key(site), -1);

    /// <summary>The atoms to add to the perfect block, with sign 1, and to take from it, with sign −1, to have these.</summary>
    public IEnumerable<(Atom Atom, double Sign)> ChangesTo(Crystal atoms) =>
        atoms.Atoms.Except(Perfect.Atoms).Select(atom => (atom, 1.0)).Concat(Perfect.Atoms.Except(atoms.Atoms).Select(atom => (atom, -1.0)));

    /// <summary>The atom that an operation carries an atom to.</summary>
    public int ImageOf(int atom, SymmetryOperation operation) => AtomOn(Site.At(Host, operation.Apply(Sites[atom].In(Host)), 1e-3)!.Value);

    /// <summary>The atoms no further than a radius from a defect.</summary>
    public ImmutableArray<int> AtomsWithin(double radius) => [.. Enumerable.Range(0, Sites.Length).Where(a => DistanceToCore(Sites[a].In(Host)) <= radius)];

    /// <summary>The operations of the host that keep the defects, the block and its grid.</summary>
    public ImmutableArray<SymmetryOperation> Symmetries() =>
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

    private (int Cell, int Basis) Key(Site site) => (Repeat.IndexOf(site.Cell), site.Basis);
}
