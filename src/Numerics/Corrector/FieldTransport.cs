using System.Numerics;
using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Corrector;

/// <summary>
/// Moves a field of the perfect crystal along with the atoms (docs/method.md, "Dislocations and faults"):
/// <code>
/// f(x) becomes Σ pₐ(x) f(x − uₐ)
/// </code>
/// Here uₐ is the displacement of atom a from its site, and pₐ is its share in the atoms' partition of space.
/// That is exact for a crystal that has slid as a whole, which is what the surroundings of a fault or a
/// dislocation have done.
/// </summary>
internal sealed class FieldTransport(DefectBlock block, Crystal atoms)
{
    private readonly FourierGrid cell = new(block.CellGrid);

    /// <summary>For each grid point of the block, the index of the like point in the unit cell.</summary>
    private readonly int[] indexInCell = IndicesInCell(block);

    public Partition Partition { get; } = new(block.Grid, atoms);

    /// <summary>A field of the unit cell, repeated over the block and moved with the atoms.</summary>
    public double[] Transported(ReadOnlySpan<double> field)
    {
        return Fields.Add(block.CellGrid.Tile(field, block.Repeat), Change(field));
    }

    /// <summary>
    /// The change that the move makes to a field of the unit cell: Σ pₐ(x) (f(x − uₐ) − f(x)).
    /// </summary>
    public double[] Change(ReadOnlySpan<double> field)
    {
        var waves = cell.Analyse(field);
        var changesInCell = Threads.Map(atoms.Atoms.Length, atom => ChangeByShift(waves, Displacement(atom)));

        var change = new double[indexInCell.Length];
        for (int atom = 0; atom < changesInCell.Length; atom++)
        {
            if (changesInCell[atom] is not { } changeInCell)
                continue;

            foreach (var (index, weight) in Partition.SharesOf(atom))
                change[index] += weight * changeInCell[indexInCell[index]];
        }

        return change;
    }

    private static int[] IndicesInCell(DefectBlock block)
    {
        return [.. block.Grid.Counts.Points().Select(block.CellGrid.Counts.IndexOf)];
    }

    /// <summary>An atom's Cartesian displacement from its site.</summary>
    private Vec3 Displacement(int atom)
    {
        return (atoms.Atoms[atom].Fractional - block.Defective.Atoms[atom].Fractional) * atoms.Cell;
    }

    /// <summary>f(x − u) − f(x) over the unit cell, from the waves of f. It is null if u is zero.</summary>
    private double[]? ChangeByShift(Complex[] waves, Vec3 shift)
    {
        if (shift == default)
            return null;

        Complex ChangeInWave(int i)
        {
            var phase = Complex.FromPolarCoordinates(1, -cell.Sphere.Vectors[i].Dot(shift));
            return waves[i] * (phase - 1);
        }

        return cell.Synthesise(0, ChangeInWave);
    }
}
