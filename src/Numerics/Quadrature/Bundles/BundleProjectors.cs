using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Dft.Numerics.Quadrature.Bundles;

/// <summary>The non-local potential on a bundle's frame. All the boxes see the same atoms, so each value of a projector serves a whole vector.</summary>
internal sealed unsafe class BundleProjectors<TFloats, TVector>(BundleFrame frame, Mat3 steps)
    where TFloats : IFloats<TVector>
    where TVector : struct
{
    /// <summary>Projectors that go together: enough sums to keep the multipliers busy, and one s, p and d shell.</summary>
    private const int Group = 9;

    private readonly List<(PackedCloud Table, float Weight, Range Points)> atoms = [];
    private readonly List<(int InFrame, int InCloud)> points = [];

    /// <summary>Lists the atoms that touch the frame, and the points at which they do.</summary>
    public void Place(PotentialField potential)
    {
        atoms.Clear();
        points.Clear();
        var half = Int3.Of(axis => frame.Used[axis] / 2);
        foreach (var atom in potential.Nonlocal.Around(frame.Corner + half, half, potential.Counts, steps))
        {
            var ((table, origin), before) = (potential.Nonlocal.Packed(atom, steps, lanes: 1, Group), points.Count);
            foreach (var (first, start, length) in table.Rows)
            {
                var at = half + origin + first;
                if ((uint)at.X >= frame.Used.X || (uint)at.Y >= frame.Used.Y) continue;
                for (int z = Math.Max(0, -at.Z), row = frame.Distance(at); z < Math.Min(length, frame.Used.Z - at.Z); z++)
                    if (frame.Lanes[row + z] != 0) points.Add(((row + z) * TFloats.Count, (start + z) * Group));
            }

            if (points.Count > before) atoms.Add((table, (float)atom.Weight, before..points.Count));
        }
    }

    /// <summary>w ← w + Σ e p (p·u), and adds what that gives u·w to the dots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(float* u, float* w, LaneSums<TFloats, TVector> dots)
    {
        float* c = stackalloc float[Group * TFloats.Count];
        TVector dot = default;
        foreach (var (table, weight, own) in CollectionsMarshal.AsSpan(atoms))
        {
            for (int g = 0; g < table.Groups; g++)
            {
                float* values = table.Values.Start + g * table.Vectors * Group;
                Project(CollectionsMarshal.AsSpan(points)[own], u, values, c);
                for (int p = 0; p < Group; p++)
                {
                    TVector overlap = TFloats.Load(c + p * TFloats.Count), amplitude = TFloats.Multiply(overlap, TFloats.Broadcast(weight * table.Energies[g * Group + p]));
                    TFloats.Store(c + p * TFloats.Count, amplitude);
                    dot = TFloats.MultiplyAdd(overlap, amplitude, dot);
                }

                Spread(CollectionsMarshal.AsSpan(points)[own], w, values, c);
            }
        }

        dots.Add(dot);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Project(ReadOnlySpan<(int InFrame, int InCloud)> points, float* u, float* values, float* c)
    {
        TVector s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, s6 = default, s7 = default, s8 = default;
        foreach (ref readonly var point in points)
        {
            float* p = values + point.InCloud;
            var x = TFloats.Load(u + point.InFrame);
            s0 = TFloats.MultiplyAdd(x, TFloats.Broadcast(p[0]), s0);
            s1 = TFloats.MultiplyAdd(x, TFloats.Broadcast(p[1]), s1);
            s2 = TFloats.MultiplyAdd(x, TFloats.Broadcast(p[2]), s2);
            s3 = TFloats.MultiplyAdd(x, TFloats.Broadcast(p[3]), s3);
            s4 = TFloats.MultiplyAdd(x, TFloats.Broadcast(p[4]), s4);
            s5 = TFloats.MultiplyAdd(x, TFloats.Broadcast(p[5]), s5);
            s6 = TFloats.MultiplyAdd(x, TFloats.Broadcast(p[6]), s6);
            s7 = TFloats.MultiplyAdd(x, TFloats.Broadcast(p[7]), s7);
            s8 = TFloats.MultiplyAdd(x, TFloats.Broadcast(p[8]), s8);
        }

        TFloats.Store(c, s0);
        TFloats.Store(c + TFloats.Count, s1);
        TFloats.Store(c + 2 * TFloats.Count, s2);
        TFloats.Store(c + 3 * TFloats.Count, s3);
        TFloats.Store(c + 4 * TFloats.Count, s4);
        TFloats.Store(c + 5 * TFloats.Count, s5);
        TFloats.Store(c + 6 * TFloats.Count, s6);
        TFloats.Store(c + 7 * TFloats.Count, s7);
        TFloats.Store(c + 8 * TFloats.Count, s8);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Spread(ReadOnlySpan<(int InFrame, int InCloud)> points, float* w, float* values, float* c)
    {
        TVector c0 = TFloats.Load(c), c1 = TFloats.Load(c + TFloats.Count), c2 = TFloats.Load(c + 2 * TFloats.Count);
        TVector c3 = TFloats.Load(c + 3 * TFloats.Count), c4 = TFloats.Load(c + 4 * TFloats.Count), c5 = TFloats.Load(c + 5 * TFloats.Count);
        TVector c6 = TFloats.Load(c + 6 * TFloats.Count), c7 = TFloats.Load(c + 7 * TFloats.Count), c8 = TFloats.Load(c + 8 * TFloats.Count);
        foreach (ref readonly var point in points)
        {
            float* p = values + point.InCloud, to = w + point.InFrame;
            TVector a = TFloats.Multiply(c0, TFloats.Broadcast(p[0])), b = TFloats.Multiply(c1, TFloats.Broadcast(p[1])), d = TFloats.Multiply(c2, TFloats.Broadcast(p[2]));
            a = TFloats.MultiplyAdd(c6, TFloats.Broadcast(p[6]), TFloats.MultiplyAdd(c3, TFloats.Broadcast(p[3]), a));
            b = TFloats.MultiplyAdd(c7, TFloats.Broadcast(p[7]), TFloats.MultiplyAdd(c4, TFloats.Broadcast(p[4]), b));
            d = TFloats.MultiplyAdd(c8, TFloats.Broadcast(p[8]), TFloats.MultiplyAdd(c5, TFloats.Broadcast(p[5]), d));
            TFloats.Store(to, TFloats.Add(TFloats.Add(a, b), TFloats.Add(d, TFloats.Load(to))));
        }
    }
}
