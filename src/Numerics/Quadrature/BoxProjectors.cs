using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The non-local potential Σ e |p⟩⟨p| cut to a box. An atom's cloud is the set of grid points that its
/// projectors cover. For each atom, the values of u on its cloud are gathered end to end in a buffer, so that
/// applying the projectors takes small dense products with no padding. The result is then added back to w.
/// </summary>
internal sealed unsafe class BoxProjectors<TFloats, TVector>(QuadratureBox box, BoxLayout layout, Mat3 steps)
    where TFloats : IFloats<TVector>
    where TVector : struct
{
    /// <summary>
    /// The number of projectors that go through the registers together. <see cref="Project"/> and
    /// <see cref="Combine"/> are written out for this many.
    /// </summary>
    private const int GroupSize = 6;

    private readonly Dictionary<(int X, int Y), QuadratureBox.Row> boxRows = box.Rows.ToDictionary(row =>
        (row.First.X, row.First.Y)
    );

    /// <summary>
    /// A vector of ones and then a vector of zeros. Loaded from index n, it has zeros in its last n lanes.
    /// </summary>
    private readonly float[] laneMasks =
    [
        .. Enumerable.Repeat(1f, TFloats.Count),
        .. new float[TFloats.Count],
    ];

    private readonly List<PlacedAtom> atoms = [];

    /// <summary>The parts of the clouds that are in the box, atom after atom.</summary>
    private readonly List<Piece> pieces = [];

    /// <summary>The indices of the clouds' vectors that those pieces touch, atom after atom.</summary>
    private readonly List<int> touchedVectors = [];

    /// <summary>Room for the values on one atom's cloud.</summary>
    private AlignedFloats cloudBuffer = new(0);

    /// <summary>Room for one number for each of one atom's projectors.</summary>
    private float[] amplitudeBuffer = [];

    public bool IsEmpty => atoms.Count == 0;

    /// <summary>Lists the atoms around a centre, with the pieces of their clouds inside the box.</summary>
    public void Place(PotentialField potential, Int3 centre)
    {
        atoms.Clear();
        pieces.Clear();
        touchedVectors.Clear();
        foreach (NonlocalAtom atom in potential.Nonlocal.Around(centre, box.Reach, potential.Counts, steps))
        {
            var (table, origin) = potential.Nonlocal.Packed(atom, steps, TFloats.Count, GroupSize);
            int firstPiece = pieces.Count;
            int firstVector = touchedVectors.Count;
            foreach (PackedCloud.Row row in table.Rows)
                AddPieces(row, origin, firstVector);

            if (pieces.Count > firstPiece)
            {
                Range ownPieces = firstPiece..pieces.Count;
                Range ownVectors = firstVector..touchedVectors.Count;
                atoms.Add(new PlacedAtom(table, (float)atom.Weight, ownPieces, ownVectors));
            }

            GrowBuffersFor(table);
        }
    }

    /// <summary>w ← w + scale · Σ e p (p·u). Returns what that adds to u·w.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Apply(float* u, float* w, float scale)
    {
        double dot = 0;
        float* onCloud = cloudBuffer.Start;
        fixed (float* masks = laneMasks)
        fixed (float* amplitudes = amplitudeBuffer)
        {
            foreach (var (table, weight, pieceRange, vectorRange) in CollectionsMarshal.AsSpan(atoms))
            {
                Span<Piece> ownPieces = CollectionsMarshal.AsSpan(pieces)[pieceRange];
                Span<int> vectors = CollectionsMarshal.AsSpan(touchedVectors)[vectorRange];
                foreach (int vector in vectors)
                    TFloats.Store(onCloud + vector * TFloats.Count, default);
                bool hasReachedAtom = Gather(ownPieces, u, onCloud, masks);
                if (!hasReachedAtom)
                    continue;

                // The overlaps p·u.
                nint groupStride = table.VectorCount * GroupSize * TFloats.Count;
                for (int group = 0; group < table.GroupCount; group++)
                {
                    float* values = table.Values.Start + group * groupStride;
                    Project(vectors, onCloud, values, amplitudes + group * GroupSize);
                }

                // Each is replaced by its projector's amplitude, scale · e (p·u).
                for (int p = 0; p < table.Energies.Length; p++)
                {
                    float overlap = amplitudes[p];
                    amplitudes[p] *= scale * weight * table.Energies[p];
                    dot += amplitudes[p] * overlap;
                }

                // Backwards, since the last group is the likeliest to be in the nearest cache still. The
                // group that goes first overwrites u in the buffer, and the others add to it.
                for (int group = table.GroupCount - 1; group >= 0; group--)
                {
                    float* values = table.Values.Start + group * groupStride;
                    float keep = group == table.GroupCount - 1 ? 0 : 1;
                    Combine(vectors, onCloud, values, amplitudes + group * GroupSize, keep);
                }

                Scatter(ownPieces, w, onCloud, masks);
            }
        }

        return dot;
    }

    /// <summary>
    /// Copies u from the box to the cloud's buffer. A piece's unused lanes are written as zeros, which the
    /// next piece overwrites. Returns false if u is zero on the cloud, not having spread that far yet.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Gather(ReadOnlySpan<Piece> pieces, float* u, float* onCloud, float* masks)
    {
        TVector square = default;
        foreach (ref readonly Piece piece in pieces)
        {
            TVector inBox = TFloats.Load(u + piece.InBox);
            TVector value = TFloats.Multiply(inBox, TFloats.Load(masks + piece.UnusedLanes));
            TFloats.Store(onCloud + piece.InCloud, value);
            square = TFloats.Add(square, TFloats.Multiply(value, value));
        }

        return TFloats.Sum(square) > 0;
    }

    /// <summary>Adds the cloud's buffer to w in the box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scatter(ReadOnlySpan<Piece> pieces, float* w, float* onCloud, float* masks)
    {
        foreach (ref readonly Piece piece in pieces)
        {
            float* target = w + piece.InBox;
            TVector change = TFloats.Load(onCloud + piece.InCloud);
            TVector mask = TFloats.Load(masks + piece.UnusedLanes);
            TFloats.Store(target, TFloats.MultiplyAdd(change, mask, TFloats.Load(target)));
        }
    }

    /// <summary>The overlaps of one group of projectors with the cloud's buffer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Project(ReadOnlySpan<int> vectors, float* onCloud, float* values, float* overlaps)
    {
        TVector sum0 = default;
        TVector sum1 = default;
        TVector sum2 = default;
        TVector sum3 = default;
        TVector sum4 = default;
        TVector sum5 = default;
        foreach (nint vector in vectors)
        {
            float* projectors = values + vector * (GroupSize * TFloats.Count);
            TVector u = TFloats.Load(onCloud + vector * TFloats.Count);
            sum0 = TFloats.MultiplyAdd(u, TFloats.Load(projectors), sum0);
            sum1 = TFloats.MultiplyAdd(u, TFloats.Load(projectors + TFloats.Count), sum1);
            sum2 = TFloats.MultiplyAdd(u, TFloats.Load(projectors + 2 * TFloats.Count), sum2);
            sum3 = TFloats.MultiplyAdd(u, TFloats.Load(projectors + 3 * TFloats.Count), sum3);
            sum4 = TFloats.MultiplyAdd(u, TFloats.Load(projectors + 4 * TFloats.Count), sum4);
            sum5 = TFloats.MultiplyAdd(u, TFloats.Load(projectors + 5 * TFloats.Count), sum5);
        }

        overlaps[0] = TFloats.Sum(sum0);
        overlaps[1] = TFloats.Sum(sum1);
        overlaps[2] = TFloats.Sum(sum2);
        overlaps[3] = TFloats.Sum(sum3);
        overlaps[4] = TFloats.Sum(sum4);
        overlaps[5] = TFloats.Sum(sum5);
    }

    /// <summary>buffer ← keep · buffer + Σ amplitude · p, over one group of projectors p.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Combine(
        ReadOnlySpan<int> vectors,
        float* onCloud,
        float* values,
        float* amplitudes,
        float keep
    )
    {
        TVector amplitude0 = TFloats.Broadcast(amplitudes[0]);
        TVector amplitude1 = TFloats.Broadcast(amplitudes[1]);
        TVector amplitude2 = TFloats.Broadcast(amplitudes[2]);
        TVector amplitude3 = TFloats.Broadcast(amplitudes[3]);
        TVector amplitude4 = TFloats.Broadcast(amplitudes[4]);
        TVector amplitude5 = TFloats.Broadcast(amplitudes[5]);
        TVector kept = TFloats.Broadcast(keep);
        foreach (nint vector in vectors)
        {
            float* projectors = values + vector * (GroupSize * TFloats.Count);
            float* target = onCloud + vector * TFloats.Count;
            TVector sum = TFloats.Multiply(amplitude0, TFloats.Load(projectors));
            sum = TFloats.MultiplyAdd(amplitude1, TFloats.Load(projectors + TFloats.Count), sum);
            sum = TFloats.MultiplyAdd(amplitude2, TFloats.Load(projectors + 2 * TFloats.Count), sum);
            sum = TFloats.MultiplyAdd(amplitude3, TFloats.Load(projectors + 3 * TFloats.Count), sum);
            sum = TFloats.MultiplyAdd(amplitude4, TFloats.Load(projectors + 4 * TFloats.Count), sum);
            sum = TFloats.MultiplyAdd(amplitude5, TFloats.Load(projectors + 5 * TFloats.Count), sum);
            TFloats.Store(target, TFloats.MultiplyAdd(kept, TFloats.Load(target), sum));
        }
    }

    /// <summary>Cuts the part of a cloud's row that is inside the box into pieces.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddPieces(PackedCloud.Row cloudRow, Int3 origin, int atomsFirstVector)
    {
        Int3 first = origin + cloudRow.First;
        if (!boxRows.TryGetValue((first.X, first.Y), out QuadratureBox.Row boxRow))
            return;

        int begin = Math.Max(first.Z, boxRow.First.Z);
        int end = Math.Min(first.Z + cloudRow.Length, boxRow.First.Z + boxRow.Length);
        for (int z = begin; z < end; z += TFloats.Count)
        {
            int usedLanes = Math.Min(TFloats.Count, end - z);
            int inCloud = cloudRow.Start + z - first.Z;
            pieces.Add(new Piece(layout.Index(first with { Z = z }), inCloud, TFloats.Count - usedLanes));

            // A piece touches one or two of the cloud's vectors, and the first may be listed already.
            int firstUnlisted = touchedVectors.Count > atomsFirstVector ? touchedVectors[^1] + 1 : 0;
            int firstNew = Math.Max(inCloud / TFloats.Count, firstUnlisted);
            for (int vector = firstNew; vector * TFloats.Count < inCloud + usedLanes; vector++)
                touchedVectors.Add(vector);
        }
    }

    private void GrowBuffersFor(PackedCloud table)
    {
        // The last piece's unused lanes may reach into one more vector.
        int length = (table.VectorCount + 1) * TFloats.Count;
        if (cloudBuffer.Span.Length < length)
            cloudBuffer = new AlignedFloats(length);
        if (amplitudeBuffer.Length < table.Energies.Length)
            amplitudeBuffer = new float[table.Energies.Length];
    }

    /// <summary>Up to one vector of neighbouring points that are in both the box and a cloud.</summary>
    /// <param name="InBox">The first point's index in the box.</param>
    /// <param name="InCloud">The first point's index in the cloud.</param>
    /// <param name="UnusedLanes">By how many points the piece is shorter than a vector.</param>
    private readonly record struct Piece(int InBox, int InCloud, int UnusedLanes);

    /// <summary>An atom that touches the box, and its ranges in the lists of pieces and vectors.</summary>
    private readonly record struct PlacedAtom(PackedCloud Table, float Weight, Range Pieces, Range Vectors);
}
