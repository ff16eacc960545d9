using System.Runtime.Intrinsics;
using Dft.Numerics.Grids;
using Dft.Numerics.Quadrature;
using Projectors = Dft.Numerics.Quadrature.LaneProjectors<
    Dft.Numerics.Quadrature.Floats256,
    System.Runtime.Intrinsics.Vector256<float>
>;

namespace Dft.Numerics.LowRank;

/// <summary>
/// The step of Chebyshev's recurrence on a <see cref="ColumnFrame"/>, for the eight vectors of a bundle. Its
/// operator is x = (H − centre) / half-width, whose spectrum lies from −1 to 1.
/// </summary>
internal sealed unsafe class ColumnHamiltonian(Stencil stencil, Mat3 steps, ColumnFrame frame)
{
    /// <summary>In grid steps. It is about the width of an atom's projectors.</summary>
    private const int PillarWidth = 10;

    private readonly ColumnStencil local = new(stencil, frame);
    private readonly Projectors projectors = new();

    /// <summary>Makes this the Hamiltonian of a potential, scaled to some bounds.</summary>
    public void Place(PotentialField potential, SpectralBounds bounds)
    {
        double scale = 2 / bounds.HalfWidth;
        local.Place(potential, scale, zero: bounds.Centre);
        projectors.Clear();
        foreach (NonlocalAtom atom in potential.Nonlocal.Atoms.OrderBy(PlaceInSweep))
        {
            var (table, origin) = potential.Nonlocal.Packed(atom, steps, lanes: 1, Projectors.GroupSize);
            foreach (PackedCloud.Row row in table.Rows)
                AddPoints(row, origin, potential.Counts);

            projectors.AddAtom(table, (float)(scale * atom.Weight));
        }
    }

    /// <summary>Overwrites Tₙ₋₁ u with Tₙ₊₁ u = 2x Tₙ u − Tₙ₋₁ u.</summary>
    public void Step(Vector256<float>* current, Vector256<float>* previous)
    {
        local.Apply(current, previous);
        projectors.Apply((float*)current, (float*)previous);
    }

    /// <summary>
    /// Atoms go along thin pillars in the direction of the rows, so that each finds most of its points in the
    /// cache.
    /// </summary>
    private static (int Y, int X, double Z) PlaceInSweep(NonlocalAtom atom)
    {
        Int3 pillar = ((Vec3)atom.Position.Round() / PillarWidth).Floor();
        return (pillar.Y, pillar.X, atom.Position.Z);
    }

    /// <summary>Lists the points of a table's row that the box holds.</summary>
    private void AddPoints(PackedCloud.Row row, Int3 origin, Int3 counts)
    {
        Int3 first = origin + row.First;
        int lineStart = counts.IndexOf(first with { Z = 0 });
        int z = Int3.Wrap(first.Z, counts.Z);
        for (int i = 0; i < row.Length; i++)
        {
            int place = frame.PlaceOf[lineStart + z];
            if (place != ColumnFrame.Outside)
                projectors.AddPoint(place, row.Start + i);

            z = z + 1 == counts.Z ? 0 : z + 1;
        }
    }
}
