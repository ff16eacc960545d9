using System.Collections.Concurrent;
using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Quadrature;

/// <summary>An atom's projectors in a Hamiltonian.</summary>
/// <param name="Species">Which of the potential's sets they are.</param>
/// <param name="Position">In grid steps.</param>
/// <param name="Weight">Their strength: one, except while a coupling integral switches them on or off.</param>
internal readonly record struct Scatterer(int Species, Vec3 Position, double Weight);

/// <summary>The projectors of a periodic block's atoms. Threads share it, and the tables that it builds for their kernels.</summary>
internal sealed class NonlocalPotential(ImmutableArray<ProjectorSet> species, ImmutableArray<Scatterer> atoms)
{
    /// <summary>Atoms that sit alike on the grid, to this share of a step, share one table.</summary>
    private const double Resolution = 1.0 / (1 << 24);

    private readonly ConcurrentDictionary<(int Species, Int3 Offset, int Lanes), PackedCloud> tables = [];

    public static NonlocalPotential None { get; } = new([], []);

    public ImmutableArray<ProjectorSet> Species => species;

    public ImmutableArray<Scatterer> Atoms => atoms;

    /// <summary>That of a crystal whose cell is the grid's.</summary>
    public static NonlocalPotential Of(Crystal crystal, Grid grid)
    {
        var ions = crystal.Species.ToList();
        return !crystal.IsNonlocal ? None : new(
            [.. ions.Select(ion => ProjectorSet.For(ion, grid))], [.. crystal.Atoms.Select(atom => new Scatterer(ions.IndexOf(atom.Ion), atom.Fractional.Times(grid.Counts), 1))]);
    }

    /// <summary>Every periodic image of every atom whose projectors may touch a box, with its position from the box's centre.</summary>
    public IEnumerable<Scatterer> Around(Int3 centre, Int3 reach, Int3 period, Mat3 steps)
    {
        Vec3[] margins = [.. species.Select(set => reach + Lattice.Reach(steps, set.Radius))];
        foreach (var atom in atoms)
        {
            var (offset, margin) = (atom.Position - centre, margins[atom.Species]);
            var (first, last) = ((-margin - offset).Over(period).Ceiling(), (margin - offset).Over(period).Floor());
            if (first.X > last.X || first.Y > last.Y || first.Z > last.Z) continue;
            foreach (var image in Int3.Between(first, last)) yield return atom with { Position = offset + image.Times(period) };
        }
    }

    /// <summary>An atom's table, and the grid point that the table's rows are measured from. The steps must be the same in every call.</summary>
    public (PackedCloud Table, Int3 Origin) Packed(Scatterer atom, Mat3 steps, int lanes)
    {
        var origin = (atom.Position + Resolution / 2 * (Vec3)Int3.One).Floor();
        var key = (atom.Species, ((atom.Position - origin) / Resolution).Round(), lanes);
        return (tables.GetOrAdd(key, static (key, given) => new(new(given.species[key.Species], given.steps, Resolution * (Vec3)key.Offset), key.Lanes), (species, steps)), origin);
    }
}

/// <summary>
/// A cloud in the vector kernel's form. Its points lie end to end in vectors, and its values run by groups of six projectors,
/// then by vectors, then by projectors.
/// </summary>
internal sealed class PackedCloud
{
    public const int Group = 6;

    public PackedCloud(ProjectorCloud cloud, int lanes)
    {
        var points = cloud.Points;
        int[] starts = [.. Enumerable.Range(0, points.Length).Where(i => i == 0 || points[i] - points[i - 1] != new Int3(0, 0, 1)), points.Length];
        Rows = [.. starts.SkipLast(1).Select((start, r) => (points[start], start, starts[r + 1] - start))];
        (Vectors, Groups) = ((points.Length + lanes - 1) / lanes, (cloud.Energies.Length + Group - 1) / Group);
        Energies = [.. cloud.Energies.Select(energy => (float)energy), .. new float[Group * Groups - cloud.Energies.Length]];
        Values = new(Groups * Vectors * Group * lanes);
        for (int p = 0; p < cloud.Energies.Length; p++)
        {
            double[] values = cloud.Values(p);
            for (int i = 0; i < values.Length; i++) Values.Span[((p / Group * Vectors + i / lanes) * Group + p % Group) * lanes + i % lanes] = (float)values[i];
        }
    }

    /// <summary>Runs of points along the third axis, and where each starts among the points.</summary>
    public (Int3 First, int Start, int Length)[] Rows { get; }

    public int Vectors { get; }

    public int Groups { get; }

    public float[] Energies { get; }

    public AlignedFloats Values { get; }
}
