using System.Runtime.CompilerServices;

namespace Dft.Numerics.Quadrature;

/// <summary>The non-local potential on a bundle's frame. All its boxes see the same atoms.</summary>
internal sealed unsafe class BundleProjectors<TFloats, TVector>(BundleFrame frame, Mat3 steps)
    where TFloats : IFloats<TVector>
    where TVector : struct
{
    private const int GroupSize = LaneProjectors<TFloats, TVector>.GroupSize;

    private readonly LaneProjectors<TFloats, TVector> projectors = new();

    /// <summary>Lists the atoms that touch the frame, and the points at which they do.</summary>
    public void Place(PotentialField potential)
    {
        projectors.Clear();
        Int3 middle = Int3.Of(axis => frame.Used[axis] / 2);
        Int3 centre = frame.Corner + middle;
        foreach (
            NonlocalAtom atom in potential.Nonlocal.Around(centre, reach: middle, potential.Counts, steps)
        )
        {
            var (table, origin) = potential.Nonlocal.Packed(atom, steps, lanes: 1, GroupSize);
            foreach (PackedCloud.Row row in table.Rows)
                AddPoints(row, middle + origin);
            projectors.AddAtom(table, (float)atom.Weight);
        }
    }

    /// <summary>w ← w + Σ e p (p·u). What that adds to each lane's u·w is added to the dots.</summary>
    public void Apply(float* u, float* w, LaneSums<TFloats, TVector> dots) =>
        dots.Add(projectors.Apply(u, w));

    /// <summary>Lists the points of a table's row that some box holds.</summary>
    /// <param name="row">The row.</param>
    /// <param name="origin">The table's origin, measured from the frame's corner.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddPoints(PackedCloud.Row row, Int3 origin)
    {
        // As an unsigned number, a negative coordinate is too large.
        Int3 first = origin + row.First;
        if ((uint)first.X >= frame.Used.X || (uint)first.Y >= frame.Used.Y)
            return;

        int firstInFrame = frame.Distance(first);
        int begin = Math.Max(0, -first.Z);
        int end = Math.Min(row.Length, frame.Used.Z - first.Z);
        for (int i = begin; i < end; i++)
        {
            if (frame.LaneBits[firstInFrame + i] != 0)
                projectors.AddPoint(firstInFrame + i, row.Start + i);
        }
    }
}
