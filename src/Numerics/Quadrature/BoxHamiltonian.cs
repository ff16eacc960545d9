using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The Hamiltonian cut to a box (the paper, §5.2), and the two vectors of a three-term recurrence on it.
/// Values are in single precision, and sums over the box are in double precision.
/// </summary>
internal sealed unsafe class BoxHamiltonian<TFloats, TVector>
    where TFloats : IFloats<TVector>
    where TVector : struct
{
    private const float Wall = TileRoutine<TFloats, TVector>.Wall;

    /// <summary>A single-precision partial sum covers this many tiles before it joins the total.</summary>
    private const int TilesPerSum = 8;

    private readonly QuadratureBox box;
    private readonly BoxProjectors<TFloats, TVector> projectors;
    private readonly VectorRoutine<TVector> applyOnTile;

    /// <summary>The tile routine's coefficients: the scale, the carry and the stencil's arms.</summary>
    private readonly float[] coefficients;

    /// <summary>The distance in storage of each of a tile's vectors from its first.</summary>
    private readonly nint[] distancesInTile;

    /// <summary>The local potential, the first vector and the second vector, end to end.</summary>
    private readonly AlignedFloats memory;

    public BoxHamiltonian(QuadratureSetup setup)
    {
        Stencil stencil = setup.Stencil();
        box = setup.Box();
        TileShape[] shapes = TileRoutine<TFloats, TVector>.Shapes;
        Layout = new BoxLayout(box, StencilArms.Reach(stencil), TFloats.Count, shapes);
        distancesInTile = Array.ConvertAll(Layout.TileVectors, offset => (nint)Layout.Distance(offset));
        applyOnTile = TileRoutine<TFloats, TVector>.Write(stencil, Layout);
        projectors = new BoxProjectors<TFloats, TVector>(box, Layout, setup.CellGrid.Steps);

        float[] armValues = StencilArms.Values(stencil);
        coefficients = [.. new float[TileRoutine<TFloats, TVector>.FirstArmIndex], .. armValues];
        KineticDiagonal = StencilArms.KineticDiagonal(armValues);

        // Only the points of the box are ever overwritten, so the rest stay marked as outside it.
        memory = new AlignedFloats(3 * Layout.Length);
        memory.Span[..Layout.Length].Fill(Wall);
        CopyPotential(PotentialField.Zero, default);
    }

    public BoxLayout Layout { get; }

    /// <summary>
    /// The kinetic operator's diagonal. <see cref="Apply"/> leaves it out, so that the caller can add it in
    /// double precision.
    /// </summary>
    public double KineticDiagonal { get; }

    /// <summary>Whether no projector touches the box.</summary>
    public bool IsLocal => projectors.IsEmpty;

    /// <summary>After <see cref="Begin"/>, the normalised start vector.</summary>
    public float* FirstVector => Potential + Layout.Length;

    /// <summary>After <see cref="Begin"/>, zero.</summary>
    public float* SecondVector => FirstVector + Layout.Length;

    private float* Potential => memory.Start;

    /// <summary>Whether the point at an offset from the centre is in the box.</summary>
    public bool Contains(Int3 offset)
    {
        return Math.Abs(offset.X) <= box.Reach.X
            && Math.Abs(offset.Y) <= box.Reach.Y
            && Math.Abs(offset.Z) <= box.Reach.Z
            && Potential[Layout.Index(offset)] < Wall;
    }

    /// <summary>
    /// Moves the box to a centre, and sets the two vectors for a new recurrence. Returns the length that the
    /// start vector had before it was normalised.
    /// </summary>
    public double Begin(PotentialField potential, Int3 centre, IReadOnlyList<VectorEntry> start)
    {
        if (!start.All(entry => Contains(entry.Offset)))
            throw new ArgumentException("The start vector reaches outside the box.", nameof(start));

        CopyPotential(potential, centre);
        projectors.Place(potential, centre);
        NativeMemory.Clear(FirstVector, (nuint)(2 * Layout.Length * sizeof(float)));
        double norm = VectorEntry.Norm(start);
        foreach (VectorEntry entry in start)
            FirstVector[Layout.Index(entry.Offset)] = (float)(entry.Value / norm);
        return norm;
    }

    /// <summary>
    /// w ← scale · (H − <see cref="KineticDiagonal"/>) u + carry · w inside the box. Returns u·w.
    /// </summary>
    public double Apply(int[] tiles, float* u, float* w, float scale, float carry)
    {
        double localDot = ApplyLocal(tiles, u, w, scale, carry);
        double nonlocalDot = projectors.Apply(u, w, scale);
        return localDot + nonlocalDot;
    }

    /// <summary>
    /// w ← w + scale · u. Returns w·w. It takes the tiles backwards, so that it starts on those that
    /// <see cref="Apply"/> has left in the cache.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double AddScaled(int[] tiles, float* u, float* w, float scale)
    {
        TVector scales = TFloats.Broadcast(scale);
        TVector plusGuard = TFloats.Broadcast(LanczosKernel.DenormalGuard);
        TVector minusGuard = TFloats.Broadcast(-LanczosKernel.DenormalGuard);
        TVector partial = default;
        nint[] distances = distancesInTile;
        double square = 0;
        for (int t = tiles.Length - 1; t >= 0; t--)
        {
            float* tileOfU = u + tiles[t];
            float* tileOfW = w + tiles[t];
            foreach (nint at in distances)
            {
                var sum = TFloats.MultiplyAdd(scales, TFloats.Load(tileOfU + at), TFloats.Load(tileOfW + at));
                var rounded = TFloats.Add(TFloats.Add(sum, plusGuard), minusGuard);
                TFloats.Store(tileOfW + at, rounded);
                partial = TFloats.Add(partial, TFloats.Multiply(rounded, rounded));
            }

            if (t % TilesPerSum == 0)
            {
                square += TFloats.Sum(partial);
                partial = default;
            }
        }

        return square;
    }

    /// <summary>Copies the periodic local potential around a centre into the box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CopyPotential(PotentialField potential, Int3 centre)
    {
        foreach (var (first, length) in box.Rows)
        {
            var row = new Span<float>(Potential + Layout.Index(first), length);
            potential.CopyRow(centre + first, row);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ApplyLocal(int[] tiles, float* u, float* w, float scale, float carry)
    {
        // The tile routine multiplies the carried term by the scale too.
        coefficients[TileRoutine<TFloats, TVector>.ScaleIndex] = scale;
        coefficients[TileRoutine<TFloats, TVector>.CarryIndex] = carry / scale;

        float* potential = Potential;
        double dot = 0;
        TVector partial = default;
        fixed (float* pinned = coefficients)
        {
            for (int t = 0; t < tiles.Length; t++)
            {
                TVector tileDot = applyOnTile(u + tiles[t], potential + tiles[t], w + tiles[t], pinned);
                partial = TFloats.Add(partial, tileDot);
                if (t % TilesPerSum == 0)
                {
                    dot += TFloats.Sum(partial);
                    partial = default;
                }
            }
        }

        return dot + TFloats.Sum(partial);
    }
}
