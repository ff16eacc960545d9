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

    private readonly ConcurrentDictionary<(int Species, Int3 Offset, int Lanes, int Group), PackedCloud> tables = [];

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
    public (PackedCloud Table, Int3 Origin) Packed(Scatterer atom, Mat3 steps, int lanes, int group)
    {
        var origin = (atom.Position + Resolution / 2 * (Vec3)Int3.One).Floor();
        var key = (atom.Species, ((atom.Position - origin) / Resolution).Round(), lanes, group);
        return (tables.GetOrAdd(key, static (key, given) => new(new(given.species[key.Species], given.steps, Resolution * (Vec3)key.Offset), key.Lanes, key.Group), (species, steps)), origin);
    }
}
