using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Dft.Numerics.Quadrature;

/// <summary>The Hamiltonian cut to a box, and the two vectors of a three-term recurrence: single-precision values, double-precision sums.</summary>
internal sealed unsafe class BoxHamiltonian<TFloats, TVector>
    where TFloats : IFloats<TVector>
    where TVector : struct
{
    private const float Wall = TileRoutine<TFloats, TVector>.Wall;

    /// <summary>Single-precision partial sums cover this many tiles.</summary>
    private const int TilesPerSum = 8;

    private readonly QuadratureBox box;
    private readonly VectorCode<TVector>.Routine onTile;
    private readonly float[] numbers;
    private readonly nint[] inTile;
    private readonly BoxProjectors<TFloats, TVector> projectors;
    private readonly AlignedFloats memory;

    public BoxHamiltonian(QuadratureSetup setup)
    {
        var couplings = setup.Stencil().Arms().ToArray();
        box = setup.Box();
        Layout = new(box, Int3.Of(axis => couplings.Max(arm => Math.Abs(arm.Offset[axis]))), TFloats.Count, TileRoutine<TFloats, TVector>.Shapes);
        onTile = new TileRoutine<TFloats, TVector>(setup.Stencil(), Layout).Apply;
        (inTile, numbers) = (Array.ConvertAll(Layout.Shape, offset => (nint)Layout.Distance(offset)), [0, 0, .. couplings.Select(arm => (float)arm.Value)]);
        KineticDiagonal = -2 * numbers.Sum(value => (double)value);
        projectors = new(box, Layout, setup.CellGrid.Steps);
        memory = new(3 * Layout.Length);
        memory.Span[..Layout.Length].Fill(Wall);
        Gather(new(Int3.One, [0]), default);
    }

    public BoxLayout Layout { get; }

    /// <summary><see cref="Apply"/> leaves this out, so that the caller can add it in double precision.</summary>
    public double KineticDiagonal { get; }

    public bool IsLocal => projectors.IsEmpty;

    /// <summary>The vector that holds the start.</summary>
    public float* First => Potential + Layout.Length;

    /// <summary>The vector that starts at zero.</summary>
    public float* Second => First + Layout.Length;

    private float* Potential => memory.Start;

    public bool Contains(Int3 offset) =>
        Math.Abs(offset.X) <= box.Reach.X && Math.Abs(offset.Y) <= box.Reach.Y && Math.Abs(offset.Z) <= box.Reach.Z && Potential[Layout.Index(offset)] < Wall;

    /// <summary>Takes the potential around a centre, and a start vector, which it normalises. Returns the vector's length.</summary>
    public double Begin(PotentialField potential, Int3 centre, IReadOnlyList<(Int3 Offset, double Value)> start)
    {
        if (!start.All(entry => Contains(entry.Offset))) throw new ArgumentException("The start vector reaches outside the box.", nameof(start));
        Gather(potential, centre);
        projectors.Place(potential, centre);
        NativeMemory.Clear(First, (nuint)(2 * Layout.Length * sizeof(float)));
        double norm = Math.Sqrt(start.Sum(entry => entry.Value * entry.Value));
        foreach (var (offset, value) in start) First[Layout.Index(offset)] = (float)(value / norm);
        return norm;
    }

    /// <summary>w ← scale · (H − <see cref="KineticDiagonal"/>) u + carry · w inside the box. Returns u·w.</summary>
    public double Apply(int[] tiles, float* u, float* w, float scale, float carry) => ApplyLocal(tiles, u, w, scale, carry) + projectors.Apply(u, w, scale);

    /// <summary>Copies the periodic potential around a centre into the box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(PotentialField potential, Int3 centre)
    {
        foreach (var (first, length) in box.Rows) potential.CopyRow(centre + first, new(Potential + Layout.Index(first), length));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ApplyLocal(int[] tiles, float* u, float* w, float scale, float carry)
    {
        (numbers[0], numbers[1]) = (scale, carry / scale);
        float* potential = Potential;
        double dot = 0;
        TVector partial = default;
        fixed (float* first = numbers)
        {
            for (int t = 0; t < tiles.Length; t++)
            {
                partial = TFloats.Add(partial, onTile(u + tiles[t], potential + tiles[t], w + tiles[t], first));
                if (t % TilesPerSum != 0) continue;
                dot += TFloats.Sum(partial);
                partial = default;
            }
        }

        return dot + TFloats.Sum(partial);
    }

    /// <summary>w ← w + scale · u. Returns w·w. It goes backwards, so that it starts on what the cache still holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double AddScaled(int[] tiles, float* u, float* w, float scale)
    {
        TVector scales = TFloats.Broadcast(scale), up = TFloats.Broadcast(LanczosKernel.Flush), down = TFloats.Broadcast(-LanczosKernel.Flush), partial = default;
        nint[] offsets = inTile;
        double square = 0;
        for (int t = tiles.Length - 1; t >= 0; t--)
        {
            float* from = u + tiles[t], to = w + tiles[t];
            foreach (nint at in offsets)
            {
                TVector value = TFloats.Add(TFloats.Add(TFloats.MultiplyAdd(scales, TFloats.Load(from + at), TFloats.Load(to + at)), up), down);
                TFloats.Store(to + at, value);
                partial = TFloats.Add(partial, TFloats.Multiply(value, value));
            }

            if (t % TilesPerSum != 0) continue;
            square += TFloats.Sum(partial);
            partial = default;
        }

        return square;
    }
}
