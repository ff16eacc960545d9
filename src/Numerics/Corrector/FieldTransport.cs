using System.Numerics;
using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Corrector;

/// <summary>
/// Moves a field of the perfect crystal along with the atoms: f(x) becomes Σ pₐ(x) f(x − uₐ), with p their <see cref="Partition"/>.
/// That is exact for a crystal that has slid as a whole, which is what the surroundings of a fault or a dislocation have done.
/// </summary>
internal sealed class FieldTransport(DefectCell block, Crystal atoms)
{
    private readonly FourierGrid cell = new(block.CellGrid);
    private readonly int[] inCell = [.. block.Grid.Counts.Points().Select(block.CellGrid.Counts.IndexOf)];

    public Partition Partition { get; } = new(block.Grid, atoms);

    /// <summary>A field of the unit cell, carried over the block.</summary>
    public double[] Transported(ReadOnlySpan<double> field) => Fields.Add(block.CellGrid.Tile(field, block.Repeat), Change(field));

    /// <summary>The same, less the field that has stayed on the lattice.</summary>
    public double[] Change(ReadOnlySpan<double> field)
    {
        var (waves, change) = (cell.Analyse(field), new double[inCell.Length]);
        var moved = Threads.Map(atoms.Atoms.Length, a => (atoms.Atoms[a].Fractional - block.Defective.Atoms[a].Fractional) * atoms.Cell is var u && u == default ? null
            : cell.Synthesise(0, i => waves[i] * (Complex.FromPolarCoordinates(1, -cell.Sphere.Vectors[i].Dot(u)) - 1)));
        foreach (var (own, shares) in moved.Zip(Partition.Shares))
        {
            if (own is null) continue;
            foreach (var (index, share) in shares) change[index] += share * own[inCell[index]];
        }

        return change;
    }
}
