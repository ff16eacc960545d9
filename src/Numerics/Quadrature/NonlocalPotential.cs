using System.Collections.Concurrent;
using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The non-local potential Σ e |p⟩⟨p| of the atoms in a periodic block (the paper, §3.3). Threads share it,
/// and the tables of projector values that it builds for their kernels.
/// </summary>
internal sealed class NonlocalPotential(
    ImmutableArray<ProjectorSet> species,
    ImmutableArray<NonlocalAtom> atoms
)
{
    /// <summary>
    /// Atoms share one table if their offsets from the grid agree to this fraction of a step.
    /// </summary>
    private const double Resolution = 1.0 / (1 << 24);

    private readonly ConcurrentDictionary<TableKey, PackedCloud> tables = [];

    public static NonlocalPotential None { get; } = new([], []);

    public ImmutableArray<ProjectorSet> Species => species;

    public ImmutableArray<NonlocalAtom> Atoms => atoms;

    /// <summary>The non-local potential of a crystal whose cell is the grid's.</summary>
    public static NonlocalPotential Of(Crystal crystal, Grid grid)
    {
        if (!crystal.IsNonlocal)
            return None;

        var ions = crystal.Species.ToList();
        var sets = ions.Select(ion => ProjectorSet.For(ion, grid));
        var scatterers = crystal.Atoms.Select(ToScatterer);
        return new NonlocalPotential([.. sets], [.. scatterers]);

        NonlocalAtom ToScatterer(Atom atom)
        {
            return new NonlocalAtom(ions.IndexOf(atom.Ion), atom.Fractional.Times(grid.Counts), Weight: 1);
        }
    }

    /// <summary>
    /// Every periodic image of every atom whose projectors may touch a box, with its position measured from
    /// the box's centre.
    /// </summary>
    /// <param name="centre">The grid point at the centre of the box.</param>
    /// <param name="reach">The box's largest offset from its centre along each axis.</param>
    /// <param name="period">The number of grid points in the periodic block along each axis.</param>
    /// <param name="steps">The deformed grid's steps.</param>
    public IEnumerable<NonlocalAtom> Around(Int3 centre, Int3 reach, Int3 period, Mat3 steps)
    {
        Vec3[] rangeBySpecies = [.. species.Select(set => reach + Lattice.Reach(steps, set.Radius))];
        foreach (NonlocalAtom atom in atoms)
        {
            Vec3 offset = atom.Position - centre;
            Vec3 range = rangeBySpecies[atom.Species];
            Int3 firstImage = (-range - offset).Over(period).Ceiling();
            Int3 lastImage = (range - offset).Over(period).Floor();
            if (firstImage.X > lastImage.X || firstImage.Y > lastImage.Y || firstImage.Z > lastImage.Z)
                continue;

            foreach (Int3 image in Int3.Between(firstImage, lastImage))
            {
                Vec3 position = offset + image.Times(period);
                yield return new NonlocalAtom(atom.Species, position, atom.Weight);
            }
        }
    }

    /// <summary>An atom's table, and the grid point from which the table's rows are measured.</summary>
    /// <param name="atom">The atom.</param>
    /// <param name="steps">The deformed grid's steps, which must be the same in every call.</param>
    /// <param name="lanes">The number of points that the kernel takes at once.</param>
    /// <param name="groupSize">The number of projectors that the kernel takes at once.</param>
    public (PackedCloud Table, Int3 Origin) Packed(NonlocalAtom atom, Mat3 steps, int lanes, int groupSize)
    {
        Int3 origin = (atom.Position + Resolution / 2 * (Vec3)Int3.One).Floor();
        Int3 roundedOffset = ((atom.Position - origin) / Resolution).Round();
        var key = new TableKey(atom.Species, roundedOffset, lanes, groupSize);
        if (!tables.TryGetValue(key, out PackedCloud? table))
            table = tables.GetOrAdd(key, BuildTable(key, steps));
        return (table, origin);
    }

    private PackedCloud BuildTable(TableKey key, Mat3 steps)
    {
        var cloud = new ProjectorCloud(species[key.Species], steps, Resolution * (Vec3)key.Offset);
        return new PackedCloud(cloud, key.Lanes, key.GroupSize);
    }

    /// <summary>What a table depends on. The offset is in units of <see cref="Resolution"/>.</summary>
    private readonly record struct TableKey(int Species, Int3 Offset, int Lanes, int GroupSize);
}
