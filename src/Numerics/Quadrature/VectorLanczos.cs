using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The production kernel: single-precision vectors, double-precision sums. A vector started from one point spreads at a finite
/// speed, so each step visits only the tiles that the front has reached.
/// </summary>
internal sealed unsafe class VectorLanczos<TFloats, TVector> : LanczosKernel
    where TFloats : IFloats<TVector>
    where TVector : struct
{
    /// <summary>The potential stored for points of a tile that lie outside the box.</summary>
    private const float Wall = float.MaxValue;

    /// <summary>A tile joins the front when it holds more than this share of a free electron's Lanczos vector. At 1e-9, energies moved by 1 meV.</summary>
    private const double FrontThreshold = 1e-12;

    /// <summary>Adding and removing this rounds away the tail that would turn denormal, which is slow.</summary>
    private const float Flush = 1e-10f;

    /// <summary>Single-precision partial sums cover this many tiles.</summary>
    private const int TilesPerSum = 16;

    private readonly QuadratureBox box;
    private readonly BoxLayout layout;
    private readonly Arm[] arms;
    private readonly double kineticDiagonal;
    private readonly float[] memory;
    private readonly int[][] front;

    public VectorLanczos(QuadratureSetup setup)
        : base(setup)
    {
        var couplings = setup.Stencil().Arms().ToArray();
        box = setup.Box();
        layout = new(box, Int3.Of(axis => couplings.Max(arm => Math.Abs(arm.Offset[axis]))), TFloats.Count);
        arms = [.. couplings.Select(arm => new Arm(sizeof(float) * (nint)layout.Distance(arm.Offset), (float)arm.Value))];
        kineticDiagonal = -2 * arms.Sum(arm => (double)arm.Value);
        memory = GC.AllocateArray<float>(3 * layout.Length + 16, pinned: true);
        new Span<float>(Potential, layout.Length).Fill(Wall);
        front = TraceFront();
    }

    /// <summary>The first of the three arrays, on a cache line.</summary>
    private float* Potential => (float*)(((nuint)Unsafe.AsPointer(ref memory[0]) + 63) & ~(nuint)63);

    public override JacobiMatrix Run(PotentialField potential, Int3 centre) => Recur(potential, centre, [(default, 1)], front, null);

    public override JacobiMatrix Run(PotentialField potential, Int3 centre, IReadOnlyList<(Int3 Offset, double Value)> start)
    {
        bool Inside(Int3 offset) => Enumerable.Range(0, 3).All(axis => Math.Abs(offset[axis]) <= box.Reach[axis]) && Potential[layout.Index(offset)] < Wall;
        if (!start.All(entry => Inside(entry.Offset))) throw new ArgumentException("The start vector reaches outside the box.", nameof(start));
        return Recur(potential, centre, start, null, null);
    }

    private int[][] TraceFront()
    {
        var reached = new bool[layout.Tiles.Length];
        var steps = new int[Setup.Order][];
        Array.Fill(steps, layout.Tiles);
        Recur(new(Int3.One, [0]), default, [(default, 1)], null, (step, vector, square) =>
        {
            for (int t = 0; t < reached.Length; t++)
            {
                double share = 0;
                for (int i = 0; i < BoxLayout.TileRows * TFloats.Count && !reached[t]; i++)
                {
                    float value = ((float*)vector)[layout.Tiles[t] + i / TFloats.Count * layout.RowStride + i % TFloats.Count];
                    share += value * value;
                }

                reached[t] |= share >= FrontThreshold * square;
            }

            steps[step] = [.. layout.Tiles.Where((_, t) => reached[t])];
        });
        return steps;
    }

    private JacobiMatrix Recur(
        PotentialField potential, Int3 centre, IReadOnlyList<(Int3 Offset, double Value)> start, int[][]? tilesByStep, Action<int, nint, double>? observe)
    {
        Gather(potential, centre);
        float* current = Potential + layout.Length, other = current + layout.Length;
        NativeMemory.Clear(current, (nuint)(2 * layout.Length * sizeof(float)));
        double norm = Math.Sqrt(start.Sum(entry => entry.Value * entry.Value));
        foreach (var (offset, value) in start) current[layout.Index(offset)] = (float)(value / norm);

        // The vectors are stored with their lengths β, and the kinetic diagonal is added to α afterwards, in double precision.
        double[] alphas = new double[Setup.Order], betas = new double[Setup.Order];
        double length = 1, lastLength = 1;
        int step = 0;
        for (; step < Setup.Order && length >= Exhausted * kineticDiagonal; step++)
        {
            int[] tiles = tilesByStep?[step] ?? layout.Tiles;
            double alpha = ApplyHamiltonian(tiles, current, other, (float)(1 / length), (float)(-length / lastLength)) / length;
            double square = Orthogonalise(tiles, current, other, (float)(-alpha / length));
            observe?.Invoke(step, (nint)other, square);
            PointSteps += tiles.Length * BoxLayout.TileRows * TFloats.Count;
            (lastLength, length) = (length, Math.Sqrt(square));
            (alphas[step], betas[step]) = (alpha + kineticDiagonal, length);
            float* swap = current;
            current = other;
            other = swap;
        }

        GC.KeepAlive(memory);
        return new([.. alphas.AsSpan(0, step)], [.. betas.AsSpan(0, step - 1)]);
    }

    /// <summary>Copies the periodic potential around a centre into the box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(PotentialField potential, Int3 centre)
    {
        var values = potential.Values.AsSpan();
        int period = potential.Counts.Z;
        foreach (var (first, length) in box.Rows)
        {
            var line = values.Slice(potential.Counts.IndexOf((centre + first) with { Z = 0 }), period);
            var target = new Span<float>(Potential + layout.Index(first), length);
            for (int from = Int3.Wrap(centre.Z + first.Z, period); !target.IsEmpty; from = 0)
            {
                int run = Math.Min(target.Length, period - from);
                line.Slice(from, run).CopyTo(target);
                target = target[run..];
            }
        }
    }

    /// <summary>w ← scale · H u + carry · w inside the box. Returns u·w.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ApplyHamiltonian(int[] tiles, float* u, float* w, float scale, float carry)
    {
        nint one = sizeof(float) * (nint)layout.RowStride;
        nint toPotential = (nint)Potential - (nint)u, toResult = (nint)w - (nint)u;
        TVector scales = TFloats.Broadcast(scale), carries = TFloats.Broadcast(carry), partial = default;
        double dot = 0;
        fixed (Arm* firstArm = arms)
        {
            Arm* endArm = firstArm + arms.Length;
            for (int t = 0; t < tiles.Length; t++)
            {
                byte* at = (byte*)(u + tiles[t]);
                TVector s0 = default, s1 = default, s2 = default, s3 = default;
                for (Arm* arm = firstArm; arm < endArm; arm++)
                {
                    byte* ahead = at + arm->Bytes, behind = at - arm->Bytes;
                    TVector value = TFloats.Broadcast(arm->Value);
                    s0 = TFloats.MultiplyAdd(value, TFloats.Add(TFloats.Load(ahead), TFloats.Load(behind)), s0);
                    s1 = TFloats.MultiplyAdd(value, TFloats.Add(TFloats.Load(ahead + one), TFloats.Load(behind + one)), s1);
                    ahead += 2 * one;
                    behind += 2 * one;
                    s2 = TFloats.MultiplyAdd(value, TFloats.Add(TFloats.Load(ahead), TFloats.Load(behind)), s2);
                    s3 = TFloats.MultiplyAdd(value, TFloats.Add(TFloats.Load(ahead + one), TFloats.Load(behind + one)), s3);
                }

                partial = Finish(at, toPotential, toResult, s0, scales, carries, partial);
                partial = Finish(at + one, toPotential, toResult, s1, scales, carries, partial);
                partial = Finish(at + 2 * one, toPotential, toResult, s2, scales, carries, partial);
                partial = Finish(at + 3 * one, toPotential, toResult, s3, scales, carries, partial);
                if (t % TilesPerSum != 0) continue;
                dot += TFloats.Sum(partial);
                partial = default;
            }
        }

        return dot + TFloats.Sum(partial);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Finish(byte* at, nint toPotential, nint toResult, TVector kinetic, TVector scale, TVector carry, TVector dot)
    {
        TVector own = TFloats.Load(at), potential = TFloats.Load(at + toPotential);
        TVector sum = TFloats.MultiplyAdd(scale, TFloats.MultiplyAdd(potential, own, kinetic), TFloats.Multiply(carry, TFloats.Load(at + toResult)));
        sum = TFloats.WhereLess(potential, TFloats.Broadcast(Wall), sum);
        TFloats.Store(at + toResult, sum);
        return TFloats.MultiplyAdd(sum, own, dot);
    }

    /// <summary>w ← w + scale · u. Returns w·w.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Orthogonalise(int[] tiles, float* u, float* w, float scale)
    {
        nint row = layout.RowStride;
        TVector scales = TFloats.Broadcast(scale), partial = default;
        double square = 0;
        for (int t = tiles.Length - 1; t >= 0; t--)
        {
            float* from = u + tiles[t], to = w + tiles[t];
            partial = TFloats.Add(partial, TFloats.Add(
                TFloats.Add(Update(from, to, scales), Update(from + row, to + row, scales)),
                TFloats.Add(Update(from + 2 * row, to + 2 * row, scales), Update(from + 3 * row, to + 3 * row, scales))));
            if (t % TilesPerSum != 0) continue;
            square += TFloats.Sum(partial);
            partial = default;
        }

        return square;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Update(float* u, float* w, TVector scale)
    {
        TVector value = TFloats.MultiplyAdd(scale, TFloats.Load(u), TFloats.Load(w));
        value = TFloats.Add(TFloats.Add(value, TFloats.Broadcast(Flush)), TFloats.Broadcast(-Flush));
        TFloats.Store(w, value);
        return TFloats.Multiply(value, value);
    }

    private readonly record struct Arm(nint Bytes, float Value);
}
