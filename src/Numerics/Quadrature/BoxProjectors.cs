using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The non-local potential cut to a box. For each atom, the vector's values on its cloud are copied end to end, so that the
/// projectors are small dense products with no padding; the result is then added back.
/// </summary>
internal sealed unsafe class BoxProjectors<TFloats, TVector>(QuadratureBox box, BoxLayout layout, Mat3 steps)
    where TFloats : IFloats<TVector>
    where TVector : struct
{
    /// <summary>Projectors that go together through the registers.</summary>
    private const int Group = 6;

    private readonly Dictionary<(int X, int Y), QuadratureBox.Row> boxRows = box.Rows.ToDictionary(row => (row.First.X, row.First.Y));
    private readonly float[] masks = [.. Enumerable.Range(0, 2 * TFloats.Count).Select(i => i < TFloats.Count ? 1f : 0)];
    private readonly List<Placed> atoms = [];
    private readonly List<Piece> pieces = [];
    private readonly List<int> vectors = [];
    private AlignedFloats buffer = new(0);
    private float[] amplitudes = [];

    public bool IsEmpty => atoms.Count == 0;

    /// <summary>Lists the atoms around a centre, with the pieces of their clouds that lie inside the box.</summary>
    public void Place(PotentialField potential, Int3 centre)
    {
        atoms.Clear();
        pieces.Clear();
        vectors.Clear();
        foreach (var atom in potential.Nonlocal.Around(centre, box.Reach, potential.Counts, steps))
        {
            var ((table, origin), firstPiece, firstVector) = (potential.Nonlocal.Packed(atom, steps, TFloats.Count, Group), pieces.Count, vectors.Count);
            foreach (var (first, start, length) in table.Rows)
            {
                var at = origin + first;
                if (!boxRows.TryGetValue((at.X, at.Y), out var row)) continue;
                for (int z = Math.Max(at.Z, row.First.Z), end = Math.Min(at.Z + length, row.First.Z + row.Length); z < end; z += TFloats.Count)
                {
                    var piece = new Piece(layout.Index(at with { Z = z }), start + z - at.Z, TFloats.Count - Math.Min(TFloats.Count, end - z));
                    pieces.Add(piece);
                    int next = Math.Max(piece.InCloud / TFloats.Count, vectors.Count > firstVector ? vectors[^1] + 1 : 0);
                    for (; next * TFloats.Count < piece.InCloud + TFloats.Count - piece.Unused; next++) vectors.Add(next);
                }
            }

            if (pieces.Count > firstPiece) atoms.Add(new(table, (float)atom.Weight, firstPiece..pieces.Count, firstVector..vectors.Count));
            if (buffer.Span.Length < (table.Vectors + 1) * TFloats.Count) buffer = new((table.Vectors + 1) * TFloats.Count);
            if (amplitudes.Length < table.Energies.Length) amplitudes = new float[table.Energies.Length];
        }
    }

    /// <summary>w ← w + scale · Σ e p (p·u). Returns what that adds to u·w.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Apply(float* u, float* w, float scale)
    {
        double dot = 0;
        float* near = buffer.Start;
        fixed (float* mask = masks, c = amplitudes)
        {
            foreach (var (table, weight, ownPieces, ownVectors) in CollectionsMarshal.AsSpan(atoms))
            {
                var inBox = CollectionsMarshal.AsSpan(pieces)[ownPieces];
                var live = CollectionsMarshal.AsSpan(vectors)[ownVectors];
                foreach (int v in live) TFloats.Store(near + v * TFloats.Count, default);
                if (!Gather(inBox, u, near, mask)) continue;

                nint stride = table.Vectors * Group * TFloats.Count;
                for (int g = 0; g < table.Groups; g++) Project(live, near, table.Values.Start + g * stride, c + g * Group);
                for (int p = 0; p < table.Energies.Length; p++)
                {
                    float overlap = c[p];
                    c[p] *= scale * weight * table.Energies[p];
                    dot += c[p] * overlap;
                }

                // Backwards, since the last group is the likeliest to be in the nearest cache still.
                for (int g = table.Groups - 1; g >= 0; g--) Spread(live, near, table.Values.Start + g * stride, c + g * Group, keep: g == table.Groups - 1 ? 0 : 1);
                Scatter(inBox, w, near, mask);
            }
        }

        return dot;
    }

    /// <summary>A piece's unused lanes are written as zeros, which the next piece overwrites. False if the front has not come yet.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Gather(ReadOnlySpan<Piece> inBox, float* u, float* near, float* mask)
    {
        TVector size = default;
        foreach (ref readonly var piece in inBox)
        {
            var value = TFloats.Multiply(TFloats.Load(u + piece.InBox), TFloats.Load(mask + piece.Unused));
            TFloats.Store(near + piece.InCloud, value);
            size = TFloats.Add(size, TFloats.Multiply(value, value));
        }

        return TFloats.Sum(size) > 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scatter(ReadOnlySpan<Piece> inBox, float* w, float* near, float* mask)
    {
        foreach (ref readonly var piece in inBox)
            TFloats.Store(w + piece.InBox, TFloats.MultiplyAdd(TFloats.Load(near + piece.InCloud), TFloats.Load(mask + piece.Unused), TFloats.Load(w + piece.InBox)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Project(ReadOnlySpan<int> live, float* near, float* values, float* c)
    {
        TVector s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default;
        foreach (nint v in live)
        {
            float* p = values + v * (Group * TFloats.Count);
            var x = TFloats.Load(near + v * TFloats.Count);
            s0 = TFloats.MultiplyAdd(x, TFloats.Load(p), s0);
            s1 = TFloats.MultiplyAdd(x, TFloats.Load(p + TFloats.Count), s1);
            s2 = TFloats.MultiplyAdd(x, TFloats.Load(p + 2 * TFloats.Count), s2);
            s3 = TFloats.MultiplyAdd(x, TFloats.Load(p + 3 * TFloats.Count), s3);
            s4 = TFloats.MultiplyAdd(x, TFloats.Load(p + 4 * TFloats.Count), s4);
            s5 = TFloats.MultiplyAdd(x, TFloats.Load(p + 5 * TFloats.Count), s5);
        }

        (c[0], c[1], c[2], c[3], c[4], c[5]) = (TFloats.Sum(s0), TFloats.Sum(s1), TFloats.Sum(s2), TFloats.Sum(s3), TFloats.Sum(s4), TFloats.Sum(s5));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Spread(ReadOnlySpan<int> live, float* near, float* values, float* c, float keep)
    {
        TVector c0 = TFloats.Broadcast(c[0]), c1 = TFloats.Broadcast(c[1]), c2 = TFloats.Broadcast(c[2]), kept = TFloats.Broadcast(keep);
        TVector c3 = TFloats.Broadcast(c[3]), c4 = TFloats.Broadcast(c[4]), c5 = TFloats.Broadcast(c[5]);
        foreach (nint v in live)
        {
            float* p = values + v * (Group * TFloats.Count), to = near + v * TFloats.Count;
            var sum = TFloats.MultiplyAdd(c1, TFloats.Load(p + TFloats.Count), TFloats.Multiply(c0, TFloats.Load(p)));
            sum = TFloats.MultiplyAdd(c3, TFloats.Load(p + 3 * TFloats.Count), TFloats.MultiplyAdd(c2, TFloats.Load(p + 2 * TFloats.Count), sum));
            sum = TFloats.MultiplyAdd(c5, TFloats.Load(p + 5 * TFloats.Count), TFloats.MultiplyAdd(c4, TFloats.Load(p + 4 * TFloats.Count), sum));
            TFloats.Store(to, TFloats.MultiplyAdd(kept, TFloats.Load(to), sum));
        }
    }

    /// <summary>Up to a vector of neighbouring points: their index in the box and in the cloud, and the lanes left over.</summary>
    private readonly record struct Piece(int InBox, int InCloud, int Unused);

    private readonly record struct Placed(PackedCloud Table, float Weight, Range Pieces, Range Vectors);
}
