using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The non-local potential Σ e |p⟩⟨p| on a bundle's frame. All the boxes see the same atoms, so each value of
/// a projector serves a whole SIMD vector.
/// </summary>
internal sealed unsafe class BundleProjectors<TFloats, TVector>(BundleFrame frame, Mat3 steps)
    where TFloats : IFloats<TVector>
    where TVector : struct
{
    /// <summary>
    /// The number of projectors that go through the registers together. That is enough sums to keep the
    /// multipliers busy, and is one s, one p and one d shell. <see cref="Project"/> and
    /// <see cref="AddProjectors"/> are written out for this many.
    /// </summary>
    private const int GroupSize = 9;

    private readonly List<PlacedAtom> atoms = [];

    /// <summary>The points at which projectors touch some box, atom after atom.</summary>
    private readonly List<SharedPoint> points = [];

    /// <summary>Lists the atoms that touch the frame, and the points at which they do.</summary>
    public void Place(PotentialField potential)
    {
        atoms.Clear();
        points.Clear();
        Int3 middle = Int3.Of(axis => frame.Used[axis] / 2);
        Int3 centre = frame.Corner + middle;
        foreach (
            NonlocalAtom atom in potential.Nonlocal.Around(centre, reach: middle, potential.Counts, steps)
        )
        {
            var (table, origin) = potential.Nonlocal.Packed(atom, steps, lanes: 1, GroupSize);
            int firstPoint = points.Count;
            foreach (PackedCloud.Row row in table.Rows)
                AddPoints(row, middle + origin);
            if (points.Count > firstPoint)
                atoms.Add(new PlacedAtom(table, (float)atom.Weight, firstPoint..points.Count));
        }
    }

    /// <summary>w ← w + Σ e p (p·u). What that adds to each lane's u·w is added to the dots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(float* u, float* w, LaneSums<TFloats, TVector> dots)
    {
        // A vector for each projector of a group: first its overlaps p·u, and then its amplitudes e (p·u).
        float* amplitudes = stackalloc float[GroupSize * TFloats.Count];
        TVector dot = default;
        foreach (var (table, weight, pointRange) in CollectionsMarshal.AsSpan(atoms))
        {
            Span<SharedPoint> ownPoints = CollectionsMarshal.AsSpan(points)[pointRange];
            for (int group = 0; group < table.GroupCount; group++)
            {
                float* values = table.Values.Start + group * table.VectorCount * GroupSize;
                Project(ownPoints, u, values, amplitudes);
                for (int p = 0; p < GroupSize; p++)
                {
                    TVector overlap = TFloats.Load(amplitudes + p * TFloats.Count);
                    float energy = weight * table.Energies[group * GroupSize + p];
                    TVector amplitude = TFloats.Multiply(overlap, TFloats.Broadcast(energy));
                    TFloats.Store(amplitudes + p * TFloats.Count, amplitude);
                    dot = TFloats.MultiplyAdd(overlap, amplitude, dot);
                }

                AddProjectors(ownPoints, w, values, amplitudes);
            }
        }

        dots.Add(dot);
    }

    /// <summary>The overlaps p·u of one group of projectors, in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Project(ReadOnlySpan<SharedPoint> points, float* u, float* values, float* overlaps)
    {
        TVector sum0 = default;
        TVector sum1 = default;
        TVector sum2 = default;
        TVector sum3 = default;
        TVector sum4 = default;
        TVector sum5 = default;
        TVector sum6 = default;
        TVector sum7 = default;
        TVector sum8 = default;
        foreach (ref readonly SharedPoint point in points)
        {
            float* projectors = values + point.InTable;
            TVector atPoint = TFloats.Load(u + point.InFrame);
            sum0 = TFloats.MultiplyAdd(atPoint, TFloats.Broadcast(projectors[0]), sum0);
            sum1 = TFloats.MultiplyAdd(atPoint, TFloats.Broadcast(projectors[1]), sum1);
            sum2 = TFloats.MultiplyAdd(atPoint, TFloats.Broadcast(projectors[2]), sum2);
            sum3 = TFloats.MultiplyAdd(atPoint, TFloats.Broadcast(projectors[3]), sum3);
            sum4 = TFloats.MultiplyAdd(atPoint, TFloats.Broadcast(projectors[4]), sum4);
            sum5 = TFloats.MultiplyAdd(atPoint, TFloats.Broadcast(projectors[5]), sum5);
            sum6 = TFloats.MultiplyAdd(atPoint, TFloats.Broadcast(projectors[6]), sum6);
            sum7 = TFloats.MultiplyAdd(atPoint, TFloats.Broadcast(projectors[7]), sum7);
            sum8 = TFloats.MultiplyAdd(atPoint, TFloats.Broadcast(projectors[8]), sum8);
        }

        TFloats.Store(overlaps, sum0);
        TFloats.Store(overlaps + TFloats.Count, sum1);
        TFloats.Store(overlaps + 2 * TFloats.Count, sum2);
        TFloats.Store(overlaps + 3 * TFloats.Count, sum3);
        TFloats.Store(overlaps + 4 * TFloats.Count, sum4);
        TFloats.Store(overlaps + 5 * TFloats.Count, sum5);
        TFloats.Store(overlaps + 6 * TFloats.Count, sum6);
        TFloats.Store(overlaps + 7 * TFloats.Count, sum7);
        TFloats.Store(overlaps + 8 * TFloats.Count, sum8);
    }

    /// <summary>w ← w + Σ amplitude · p, over one group of projectors p.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddProjectors(
        ReadOnlySpan<SharedPoint> points,
        float* w,
        float* values,
        float* amplitudes
    )
    {
        TVector amplitude0 = TFloats.Load(amplitudes);
        TVector amplitude1 = TFloats.Load(amplitudes + TFloats.Count);
        TVector amplitude2 = TFloats.Load(amplitudes + 2 * TFloats.Count);
        TVector amplitude3 = TFloats.Load(amplitudes + 3 * TFloats.Count);
        TVector amplitude4 = TFloats.Load(amplitudes + 4 * TFloats.Count);
        TVector amplitude5 = TFloats.Load(amplitudes + 5 * TFloats.Count);
        TVector amplitude6 = TFloats.Load(amplitudes + 6 * TFloats.Count);
        TVector amplitude7 = TFloats.Load(amplitudes + 7 * TFloats.Count);
        TVector amplitude8 = TFloats.Load(amplitudes + 8 * TFloats.Count);
        foreach (ref readonly SharedPoint point in points)
        {
            float* projectors = values + point.InTable;
            float* target = w + point.InFrame;

            // Three independent sums, each over every third projector.
            TVector sum0 = TFloats.Multiply(amplitude0, TFloats.Broadcast(projectors[0]));
            TVector sum1 = TFloats.Multiply(amplitude1, TFloats.Broadcast(projectors[1]));
            TVector sum2 = TFloats.Multiply(amplitude2, TFloats.Broadcast(projectors[2]));
            sum0 = TFloats.MultiplyAdd(amplitude3, TFloats.Broadcast(projectors[3]), sum0);
            sum0 = TFloats.MultiplyAdd(amplitude6, TFloats.Broadcast(projectors[6]), sum0);
            sum1 = TFloats.MultiplyAdd(amplitude4, TFloats.Broadcast(projectors[4]), sum1);
            sum1 = TFloats.MultiplyAdd(amplitude7, TFloats.Broadcast(projectors[7]), sum1);
            sum2 = TFloats.MultiplyAdd(amplitude5, TFloats.Broadcast(projectors[5]), sum2);
            sum2 = TFloats.MultiplyAdd(amplitude8, TFloats.Broadcast(projectors[8]), sum2);
            TVector total = TFloats.Add(TFloats.Add(sum0, sum1), TFloats.Add(sum2, TFloats.Load(target)));
            TFloats.Store(target, total);
        }
    }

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
                points.Add(new SharedPoint((firstInFrame + i) * TFloats.Count, (row.Start + i) * GroupSize));
        }
    }

    /// <summary>A point that both the frame and an atom's projectors cover.</summary>
    /// <param name="InFrame">The index of its first lane in u and w.</param>
    /// <param name="InTable">The index of its first value in a group of the atom's table.</param>
    private readonly record struct SharedPoint(int InFrame, int InTable);

    /// <summary>An atom that touches the frame, and its range in the list of points.</summary>
    private readonly record struct PlacedAtom(PackedCloud Table, float Weight, Range Points);
}
