using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The bundle kernel's two recurrences, for one width of SIMD vector. With u the current vector and w the
/// previous one, a step of either is
/// <code>next = scale · ((H − kinetic diagonal) u + carry · w + shift · u),</code>
/// where each lane has its own scale, carry and shift. It takes two passes over the frame:
/// <see cref="ApplyHamiltonian"/> and <see cref="FinishStep"/>.
/// </summary>
internal sealed unsafe class BundleLanczos<TFloats, TVector> : BundleKernel
    where TFloats : IFloats<TVector>
    where TVector : struct
{
    /// <summary>A single-precision partial sum covers this many points before it joins the total.</summary>
    private const int PointsPerSum = 256;

    private readonly QuadratureSetup setup;
    private readonly int pointsInBox;
    private readonly BundleFrame frame;
    private readonly BundleStencil<TFloats, TVector> stencil;
    private readonly BundleProjectors<TFloats, TVector> projectors;
    private readonly LaneSums<TFloats, TVector> sums = new();

    /// <summary>One float at each point of the frame, which all the lanes share.</summary>
    private readonly AlignedFloats localPotential;

    /// <summary>The points of the frame that some box holds.</summary>
    private readonly List<CoveredPoint> points = [];

    private AlignedFloats current;

    /// <summary>The previous vector, which a step overwrites with the next.</summary>
    private AlignedFloats other;

    private int centreCount;

    public BundleLanczos(QuadratureSetup setup)
    {
        this.setup = setup;
        QuadratureBox box = setup.Box();
        pointsInBox = box.Size;
        frame = new BundleFrame(box);
        stencil = new BundleStencil<TFloats, TVector>(setup.Stencil(), frame);
        projectors = new BundleProjectors<TFloats, TVector>(frame, setup.CellGrid.Steps);

        int pointsInFrame = frame.LaneBits.Length;
        localPotential = new AlignedFloats(pointsInFrame);
        current = new AlignedFloats(pointsInFrame * TFloats.Count);
        other = new AlignedFloats(pointsInFrame * TFloats.Count);
    }

    public override int Lanes => TFloats.Count;

    public override JacobiMatrix[] Run(PotentialField potential, IReadOnlyList<Int3> centres)
    {
        Begin(potential, centres);
        double[][] alphas = [.. centres.Select(_ => new double[setup.Order])];
        double[][] betas = [.. centres.Select(_ => new double[setup.Order])];
        var stepsTaken = new int[centres.Count];
        double smallestBeta = LanczosKernel.BreakdownThreshold * stencil.KineticDiagonal;

        // The vectors are stored without being normalised, as βₖ vₖ. So the scale is 1/βₖ, the carry is
        // −βₖ²/βₖ₋₁, and the shift is the kinetic diagonal less αₖ. A scale of zero empties a lane that is
        // unused, or whose recurrence has ended.
        var scale = new double[Lanes];
        var carry = new double[Lanes];
        var shift = new double[Lanes];
        scale.AsSpan(0, centres.Count).Fill(1);
        for (int step = 0; step < setup.Order; step++)
        {
            double[] dots = ApplyHamiltonian(carry);
            for (int lane = 0; lane < centres.Count; lane++)
                shift[lane] = -dots[lane] * scale[lane] * scale[lane];

            double[] squares = FinishStep(shift, scale);
            for (int lane = 0; lane < centres.Count; lane++)
            {
                if (scale[lane] == 0)
                    continue;

                double beta = Math.Sqrt(squares[lane]);
                alphas[lane][step] = stencil.KineticDiagonal - shift[lane];
                betas[lane][step] = beta;
                stepsTaken[lane] = step + 1;
                carry[lane] = -squares[lane] * scale[lane];
                scale[lane] = beta < smallestBeta ? 0 : 1 / beta;
            }
        }

        var rules = new JacobiMatrix[centres.Count];
        for (int lane = 0; lane < centres.Count; lane++)
            rules[lane] = JacobiMatrix.FromSteps(alphas[lane], betas[lane], stepsTaken[lane]);
        return rules;
    }

    public override double[][][]? Expand(
        PotentialField potential,
        IReadOnlyList<Int3> centres,
        IReadOnlyList<ChebyshevSeries> functions,
        IReadOnlyList<Int3> offsets
    )
    {
        Begin(potential, centres);
        SpectralBounds bounds = functions[0].Bounds;
        int terms = ChebyshevRecurrence.Terms(setup, functions);
        ColumnEntry[] entries = LocateEntries(centres, offsets);
        var columns = new double[centres.Count][][];
        for (int lane = 0; lane < centres.Count; lane++)
            columns[lane] = [.. functions.Select(_ => new double[offsets.Count])];

        // After the first step, scale · carry = −1. In the first step the previous vector is zero.
        var scale = new double[Lanes];
        var carry = new double[Lanes];
        var shift = new double[Lanes];
        Array.Fill(carry, -bounds.HalfWidth / 2);
        Array.Fill(shift, stencil.KineticDiagonal - bounds.Centre);
        for (int n = 0; ; n++)
        {
            for (int f = 0; f < functions.Count; f++)
            {
                double coefficient = functions[f].Coefficient(n);
                foreach (var (lane, offset, index) in entries)
                    columns[lane][f][offset] += coefficient * current.Start[index];
            }

            if (n + 1 == terms)
                return columns;

            Array.Fill(scale, ChebyshevRecurrence.StepScale(n, bounds));
            ApplyHamiltonian(carry);
            double[] squares = FinishStep(shift, scale);
            if (!Array.TrueForAll(squares, ChebyshevRecurrence.IsBounded))
                return null;
        }
    }

    /// <summary>One number for each lane, rounded to single precision.</summary>
    private static TVector ToVector(double[] byLane)
    {
        float* values = stackalloc float[TFloats.Count];
        for (int lane = 0; lane < TFloats.Count; lane++)
            values[lane] = (float)byLane[lane];
        return TFloats.Load(values);
    }

    /// <summary>w ← scale · (w + shift · u) at some points, inside each lane's box. Returns w·w.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static TVector ShiftAndScale(
        ReadOnlySpan<CoveredPoint> points,
        float* u,
        float* w,
        TVector shift,
        TVector scale
    )
    {
        TVector plusGuard = TFloats.Broadcast(LanczosKernel.DenormalGuard);
        TVector minusGuard = TFloats.Broadcast(-LanczosKernel.DenormalGuard);
        TVector square = default;
        foreach (ref readonly CoveredPoint point in points)
        {
            nint at = point.Index;
            TVector shifted = TFloats.MultiplyAdd(shift, TFloats.Load(u + at), TFloats.Load(w + at));
            TVector scaled = TFloats.Add(TFloats.MultiplyAdd(scale, shifted, plusGuard), minusGuard);
            TVector inBoxes = TFloats.InLanes(point.LaneBits, scaled);
            TFloats.Store(w + at, inBoxes);
            square = TFloats.Add(square, TFloats.Multiply(inBoxes, inBoxes));
        }

        return square;
    }

    /// <summary>Moves the frame over some centres, and starts each lane on its centre's grid point.</summary>
    private void Begin(PotentialField potential, IReadOnlyList<Int3> centres)
    {
        centreCount = centres.Count;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(centreCount, Lanes);
        frame.Cover(centres);
        stencil.ListLines();
        projectors.Place(potential);

        points.Clear();
        foreach (var (first, length) in frame.Runs(new Int3(0, 0, 1)))
        {
            int start = frame.Distance(first);
            for (int i = start; i < start + length; i++)
                points.Add(new CoveredPoint(i * TFloats.Count, frame.LaneBits[i]));
            potential.CopyRow(frame.Corner + first, localPotential.Span.Slice(start, length));
            current.Span.Slice(start * Lanes, length * Lanes).Clear();
            other.Span.Slice(start * Lanes, length * Lanes).Clear();
        }

        for (int lane = 0; lane < centres.Count; lane++)
            current.Span[Index(centres[lane] - frame.Corner, lane)] = 1;
    }

    /// <summary>Where the wanted entries of the columns are. Those that no box covers stay zero.</summary>
    private ColumnEntry[] LocateEntries(IReadOnlyList<Int3> centres, IReadOnlyList<Int3> offsets)
    {
        var entries = new List<ColumnEntry>();
        for (int lane = 0; lane < centres.Count; lane++)
        {
            for (int offset = 0; offset < offsets.Count; offset++)
            {
                Int3 point = centres[lane] + offsets[offset] - frame.Corner;
                if (frame.Covers(point.X, point.Y, point.Z))
                    entries.Add(new ColumnEntry(lane, offset, Index(point, lane)));
            }
        }

        return [.. entries];
    }

    /// <summary>Where a vector stores one lane of a point, which is measured from the corner.</summary>
    private int Index(Int3 point, int lane) => frame.Distance(point) * Lanes + lane;

    /// <summary>
    /// The first pass: w ← (H − kinetic diagonal) u + carry · w on the whole frame. Returns each lane's u·w,
    /// in an array that the next pass overwrites.
    /// </summary>
    private double[] ApplyHamiltonian(double[] carry)
    {
        sums.Clear();
        stencil.Apply(current.Start, localPotential.Start, other.Start, ToVector(carry), sums);
        projectors.Apply(current.Start, other.Start, sums);
        PointSteps += centreCount * pointsInBox;
        return sums.Totals;
    }

    /// <summary>
    /// The second pass: scale · (w + shift · u), cut to each lane's box, becomes the current vector. Returns
    /// its square in each lane. The pass goes backwards, so that it starts on what the cache still holds.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] FinishStep(double[] shift, double[] scale)
    {
        sums.Clear();
        TVector shifts = ToVector(shift);
        TVector scales = ToVector(scale);
        Span<CoveredPoint> remaining = CollectionsMarshal.AsSpan(points);
        while (!remaining.IsEmpty)
        {
            int first = Math.Max(0, remaining.Length - PointsPerSum);
            sums.Add(ShiftAndScale(remaining[first..], current.Start, other.Start, shifts, scales));
            remaining = remaining[..first];
        }

        (current, other) = (other, current);
        return sums.Totals;
    }

    /// <summary>The index of a point's first lane, and a bit for every box that holds the point.</summary>
    private readonly record struct CoveredPoint(int Index, int LaneBits);

    /// <summary>An entry of a lane's columns: its number among the offsets, and its index in u.</summary>
    private readonly record struct ColumnEntry(int Lane, int Offset, int Index);
}
