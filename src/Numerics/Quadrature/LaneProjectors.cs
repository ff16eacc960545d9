using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The non-local potential Σ e |p⟩⟨p| on several functions at once, one in each lane of the SIMD vector at a
/// point. Each value of a projector then serves a whole vector.
/// </summary>
/// <remarks>
/// Loads are what limits this kernel. So one load brings the values of two projectors, into the even and the
/// odd lanes. They multiply the functions as they are, and then with each pair of lanes swapped.
/// </remarks>
internal sealed unsafe class LaneProjectors<TFloats, TVector>
    where TFloats : IFloats<TVector>
    where TVector : struct
{
    /// <summary>
    /// The number of projectors that go through the registers together, as five pairs. <see cref="Project"/>
    /// and <see cref="AddProjectors"/> are written out for that many, and skip the last pair if it is empty.
    /// </summary>
    public const int GroupSize = 10;

    private const int LastPair = GroupSize - 2;

    private readonly List<PlacedAtom> atoms = [];

    /// <summary>The points at which projectors touch the functions, atom after atom.</summary>
    private readonly List<SharedPoint> points = [];

    public void Clear()
    {
        atoms.Clear();
        points.Clear();
    }

    /// <summary>Lists a point of the atom that is added next.</summary>
    /// <param name="inFrame">The point's index among those of u and w.</param>
    /// <param name="inTable">Its index among those of the atom's table.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddPoint(int inFrame, int inTable) =>
        points.Add(new SharedPoint(inFrame * TFloats.Count, inTable * GroupSize));

    /// <summary>Adds an atom with the points that have been listed since the last one, if any have.</summary>
    /// <param name="table">Its projectors, packed for one lane and the <see cref="GroupSize"/>.</param>
    /// <param name="weight">A factor on their energies.</param>
    public void AddAtom(PackedCloud table, float weight)
    {
        int firstPoint = atoms.Count == 0 ? 0 : atoms[^1].Points.End.Value;
        if (points.Count > firstPoint)
            atoms.Add(new PlacedAtom(table, weight, firstPoint..points.Count));
    }

    /// <summary>w ← w + Σ e p (p·u). It returns what that adds to each lane's u·w.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TVector Apply(float* u, float* w)
    {
        // Two vectors for each pair of projectors: first the overlaps p·u, and then the amplitudes e (p·u).
        float* amplitudes = stackalloc float[GroupSize * TFloats.Count];
        TVector dot = default;
        Span<SharedPoint> allPoints = CollectionsMarshal.AsSpan(points);
        foreach (var (table, weight, pointRange) in CollectionsMarshal.AsSpan(atoms))
        {
            Span<SharedPoint> own = allPoints[pointRange];
            int nextStart = Math.Min(pointRange.End.Value, allPoints.Length - own.Length);
            for (int group = 0; group < table.GroupCount; group++)
            {
                float* values = table.Values.Start + group * table.VectorCount * GroupSize;
                bool isFull = table.ProjectorCount > group * GroupSize + LastPair;
                Project(own, u, w, values, amplitudes, isFull);
                fixed (float* energies = &table.Energies[group * GroupSize])
                    dot = TFloats.Add(dot, ToAmplitudes(amplitudes, energies, weight));

                fixed (SharedPoint* next = &allPoints[nextStart])
                    AddProjectors(own, next, u, w, values, amplitudes, isFull);
            }
        }

        return dot;
    }

    /// <summary>Multiplies the overlaps by their energies, and returns each lane's Σ e (p·u)².</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector ToAmplitudes(float* overlaps, float* energies, float weight)
    {
        TVector straightSum = default;
        TVector swappedSum = default;
        for (int pair = 0; pair < GroupSize; pair += 2)
        {
            TVector energy = TFloats.Multiply(
                TFloats.BroadcastPair(energies + pair),
                TFloats.Broadcast(weight)
            );
            TVector straight = TFloats.Load(overlaps + pair * TFloats.Count);
            TVector swapped = TFloats.Load(overlaps + (pair + 1) * TFloats.Count);
            TFloats.Store(overlaps + pair * TFloats.Count, TFloats.Multiply(energy, straight));
            TFloats.Store(overlaps + (pair + 1) * TFloats.Count, TFloats.Multiply(energy, swapped));
            straightSum = TFloats.MultiplyAdd(TFloats.Multiply(energy, straight), straight, straightSum);
            swappedSum = TFloats.MultiplyAdd(TFloats.Multiply(energy, swapped), swapped, swappedSum);
        }

        return TFloats.Add(straightSum, TFloats.SwapPairs(swappedSum));
    }

    /// <summary>The overlaps p·u of one group of projectors. Meanwhile it brings w into the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Project(
        ReadOnlySpan<SharedPoint> points,
        float* u,
        float* w,
        float* values,
        float* overlaps,
        bool isFull
    )
    {
        TVector straight0 = default;
        TVector swapped0 = default;
        TVector straight1 = default;
        TVector swapped1 = default;
        TVector straight2 = default;
        TVector swapped2 = default;
        TVector straight3 = default;
        TVector swapped3 = default;
        TVector straight4 = default;
        TVector swapped4 = default;
        foreach (ref readonly SharedPoint point in points)
        {
            float* projectors = values + point.InTable;
            TVector straight = TFloats.Load(u + point.InFrame);
            TVector swapped = TFloats.SwapPairs(straight);
            Cache.Prefetch(w + point.InFrame);
            TVector pair = TFloats.BroadcastPair(projectors);
            straight0 = TFloats.MultiplyAdd(straight, pair, straight0);
            swapped0 = TFloats.MultiplyAdd(swapped, pair, swapped0);
            pair = TFloats.BroadcastPair(projectors + 2);
            straight1 = TFloats.MultiplyAdd(straight, pair, straight1);
            swapped1 = TFloats.MultiplyAdd(swapped, pair, swapped1);
            pair = TFloats.BroadcastPair(projectors + 4);
            straight2 = TFloats.MultiplyAdd(straight, pair, straight2);
            swapped2 = TFloats.MultiplyAdd(swapped, pair, swapped2);
            pair = TFloats.BroadcastPair(projectors + 6);
            straight3 = TFloats.MultiplyAdd(straight, pair, straight3);
            swapped3 = TFloats.MultiplyAdd(swapped, pair, swapped3);
            if (isFull)
            {
                pair = TFloats.BroadcastPair(projectors + LastPair);
                straight4 = TFloats.MultiplyAdd(straight, pair, straight4);
                swapped4 = TFloats.MultiplyAdd(swapped, pair, swapped4);
            }
        }

        TFloats.Store(overlaps, straight0);
        TFloats.Store(overlaps + TFloats.Count, swapped0);
        TFloats.Store(overlaps + 2 * TFloats.Count, straight1);
        TFloats.Store(overlaps + 3 * TFloats.Count, swapped1);
        TFloats.Store(overlaps + 4 * TFloats.Count, straight2);
        TFloats.Store(overlaps + 5 * TFloats.Count, swapped2);
        TFloats.Store(overlaps + 6 * TFloats.Count, straight3);
        TFloats.Store(overlaps + 7 * TFloats.Count, swapped3);
        TFloats.Store(overlaps + 8 * TFloats.Count, straight4);
        TFloats.Store(overlaps + 9 * TFloats.Count, swapped4);
    }

    /// <summary>
    /// w ← w + Σ amplitude · p, over one group of projectors p. Meanwhile it brings u into the cache, at as
    /// many of the points that come next.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddProjectors(
        ReadOnlySpan<SharedPoint> points,
        SharedPoint* next,
        float* u,
        float* w,
        float* values,
        float* amplitudes,
        bool isFull
    )
    {
        TVector straight0 = TFloats.Load(amplitudes);
        TVector swapped0 = TFloats.Load(amplitudes + TFloats.Count);
        TVector straight1 = TFloats.Load(amplitudes + 2 * TFloats.Count);
        TVector swapped1 = TFloats.Load(amplitudes + 3 * TFloats.Count);
        TVector straight2 = TFloats.Load(amplitudes + 4 * TFloats.Count);
        TVector swapped2 = TFloats.Load(amplitudes + 5 * TFloats.Count);
        TVector straight3 = TFloats.Load(amplitudes + 6 * TFloats.Count);
        TVector swapped3 = TFloats.Load(amplitudes + 7 * TFloats.Count);
        TVector straight4 = TFloats.Load(amplitudes + 8 * TFloats.Count);
        TVector swapped4 = TFloats.Load(amplitudes + 9 * TFloats.Count);
        foreach (ref readonly SharedPoint point in points)
        {
            float* projectors = values + point.InTable;
            float* target = w + point.InFrame;
            Cache.Prefetch(u + next->InFrame);
            next++;
            TVector pair = TFloats.BroadcastPair(projectors);
            TVector straight = TFloats.MultiplyAdd(straight0, pair, TFloats.Load(target));
            TVector swapped = TFloats.Multiply(swapped0, pair);
            pair = TFloats.BroadcastPair(projectors + 2);
            straight = TFloats.MultiplyAdd(straight1, pair, straight);
            swapped = TFloats.MultiplyAdd(swapped1, pair, swapped);
            pair = TFloats.BroadcastPair(projectors + 4);
            straight = TFloats.MultiplyAdd(straight2, pair, straight);
            swapped = TFloats.MultiplyAdd(swapped2, pair, swapped);
            pair = TFloats.BroadcastPair(projectors + 6);
            straight = TFloats.MultiplyAdd(straight3, pair, straight);
            swapped = TFloats.MultiplyAdd(swapped3, pair, swapped);
            if (isFull)
            {
                pair = TFloats.BroadcastPair(projectors + LastPair);
                straight = TFloats.MultiplyAdd(straight4, pair, straight);
                swapped = TFloats.MultiplyAdd(swapped4, pair, swapped);
            }

            TFloats.Store(target, TFloats.Add(straight, TFloats.SwapPairs(swapped)));
        }
    }

    /// <summary>A point that both the frame and an atom's projectors cover.</summary>
    /// <param name="InFrame">The index of its first lane in u and w.</param>
    /// <param name="InTable">The index of its first value in a group of the atom's table.</param>
    private readonly record struct SharedPoint(int InFrame, int InTable);

    /// <summary>An atom that touches the frame, and its range in the list of points.</summary>
    private readonly record struct PlacedAtom(PackedCloud Table, float Weight, Range Points);
}
