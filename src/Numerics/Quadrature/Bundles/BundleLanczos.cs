using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Dft.Numerics.Quadrature.Bundles;

/// <summary>The bundle kernel, for one width of vector.</summary>
internal sealed unsafe class BundleLanczos<TFloats, TVector> : BundleKernel
    where TFloats : IFloats<TVector>
    where TVector : struct
{
    /// <summary>Single-precision partial sums cover this many points.</summary>
    private const int PointsPerSum = 256;

    private readonly QuadratureSetup setup;
    private readonly int boxPoints;
    private readonly BundleFrame frame;
    private readonly BundleStencil<TFloats, TVector> stencil;
    private readonly BundleProjectors<TFloats, TVector> projectors;
    private readonly LaneSums<TFloats, TVector> sums = new();
    private readonly AlignedFloats local;
    private readonly List<(int At, int Lanes)> points = [];
    private AlignedFloats current, other;
    private int centreCount;

    public BundleLanczos(QuadratureSetup setup)
    {
        var box = setup.Box();
        (this.setup, boxPoints, frame) = (setup, box.Size, new(box));
        (stencil, projectors) = (new(setup.Stencil(), frame), new(frame, setup.CellGrid.Steps));
        (local, current, other) = (new(frame.Lanes.Length), new(frame.Lanes.Length * TFloats.Count), new(frame.Lanes.Length * TFloats.Count));
    }

    public override int Lanes => TFloats.Count;

    public override JacobiMatrix[] Run(PotentialField potential, IReadOnlyList<Int3> centres)
    {
        Begin(potential, centres);
        var (alphas, betas) = (centres.Select(_ => new double[setup.Order]).ToArray(), centres.Select(_ => new double[setup.Order]).ToArray());

        // The vectors are stored with their lengths β. A lane that has ended is emptied, by a scale of zero.
        double[] length = new double[Lanes], carry = new double[Lanes], shift = new double[Lanes], scale = new double[Lanes];
        int[] steps = new int[centres.Count];
        length.AsSpan(0, centres.Count).Fill(1);
        scale.AsSpan(0, centres.Count).Fill(1);
        for (int step = 0; step < setup.Order; step++)
        {
            double[] dots = Apply(carry);
            for (int i = 0; i < centres.Count; i++) shift[i] = -dots[i] * scale[i] * scale[i];
            double[] squares = Finish(shift, scale);
            for (int i = 0; i < centres.Count; i++)
            {
                if (scale[i] == 0) continue;
                length[i] = Math.Sqrt(squares[i]);
                (alphas[i][step], betas[i][step], steps[i]) = (stencil.KineticDiagonal - shift[i], length[i], step + 1);
                (carry[i], scale[i]) = (-squares[i] * scale[i], length[i] < LanczosKernel.Exhausted * stencil.KineticDiagonal ? 0 : 1 / length[i]);
            }
        }

        return [.. steps.Select((count, i) => new JacobiMatrix([.. alphas[i].AsSpan(0, count)], [.. betas[i].AsSpan(0, count - 1)]))];
    }

    public override double[][][]? Expand(PotentialField potential, IReadOnlyList<Int3> centres, IReadOnlyList<ChebyshevSeries> functions, IReadOnlyList<Int3> offsets)
    {
        Begin(potential, centres);
        var (bounds, terms) = (functions[0].Bounds, Math.Min(setup.Degree + 1, functions.Max(function => function.Coefficients.Length)));
        var reads = (from centre in centres.Index()
                     from offset in offsets.Index()
                     let point = centre.Item + offset.Item - frame.Corner
                     where frame.Covers(point.X, point.Y, point.Z)
                     select (Lane: centre.Index, Entry: offset.Index, At: frame.Distance(point) * Lanes + centre.Index)).ToArray();
        double[][][] columns = [.. centres.Select(_ => functions.Select(_ => new double[offsets.Count]).ToArray())];
        double[] carry = new double[Lanes], shift = new double[Lanes], scale = new double[Lanes];
        Array.Fill(carry, -bounds.HalfWidth / 2);
        Array.Fill(shift, stencil.KineticDiagonal - bounds.Centre);
        for (int n = 0; ; n++)
        {
            for (int f = 0; f < functions.Count; f++)
            {
                double coefficient = n < functions[f].Coefficients.Length ? functions[f].Coefficients[n] : 0;
                foreach (var (lane, entry, at) in reads) columns[lane][f][entry] += coefficient * current.Start[at];
            }

            if (n + 1 == terms) return columns;
            Array.Fill(scale, (n == 0 ? 1 : 2) / bounds.HalfWidth);
            Apply(carry);

            // Inside the bounds |Tₙ| ≤ 1.
            if (!Array.TrueForAll(Finish(shift, scale), square => square < 2)) return null;
        }
    }

    private void Begin(PotentialField potential, IReadOnlyList<Int3> centres)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(centreCount = centres.Count, Lanes);
        frame.Cover(centres);
        stencil.Plan();
        projectors.Place(potential);
        points.Clear();
        foreach (var (first, length) in frame.Runs(new(0, 0, 1)))
        {
            int start = frame.Distance(first);
            for (int i = start; i < start + length; i++) points.Add((i * TFloats.Count, frame.Lanes[i]));
            potential.CopyRow(frame.Corner + first, local.Span.Slice(start, length));
            current.Span.Slice(start * Lanes, length * Lanes).Clear();
            other.Span.Slice(start * Lanes, length * Lanes).Clear();
        }

        foreach (var (lane, centre) in centres.Index()) current.Span[frame.Distance(centre - frame.Corner) * Lanes + lane] = 1;
    }

    /// <summary>w ← (H − the kinetic diagonal) u + carry · w on the whole frame. Returns u·w, which is good until the next call.</summary>
    private double[] Apply(double[] carry)
    {
        Array.Clear(sums.Totals);
        stencil.Apply(current.Start, local.Start, other.Start, LaneSums<TFloats, TVector>.Narrow(carry), sums);
        projectors.Apply(current.Start, other.Start, sums);
        PointSteps += centreCount * boxPoints;
        return sums.Totals;
    }

    /// <summary>The next vector is scale · (w + shift · u) inside each lane's box. Returns its square. It goes backwards, so that it starts on what the cache still holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Finish(double[] shift, double[] scale)
    {
        Array.Clear(sums.Totals);
        TVector shifts = LaneSums<TFloats, TVector>.Narrow(shift), scales = LaneSums<TFloats, TVector>.Narrow(scale);
        for (var rest = CollectionsMarshal.AsSpan(points); !rest.IsEmpty; rest = rest[..Math.Max(0, rest.Length - PointsPerSum)])
            sums.Add(Finish(rest[Math.Max(0, rest.Length - PointsPerSum)..], current.Start, other.Start, shifts, scales));
        (current, other) = (other, current);
        return sums.Totals;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static TVector Finish(ReadOnlySpan<(int At, int Lanes)> some, float* u, float* w, TVector shift, TVector scale)
    {
        TVector up = TFloats.Broadcast(LanczosKernel.Flush), down = TFloats.Broadcast(-LanczosKernel.Flush), square = default;
        foreach (ref readonly var point in some)
        {
            nint at = point.At;
            var value = TFloats.InLanes(point.Lanes, TFloats.Add(TFloats.MultiplyAdd(scale, TFloats.MultiplyAdd(shift, TFloats.Load(u + at), TFloats.Load(w + at)), up), down));
            TFloats.Store(w + at, value);
            square = TFloats.Add(square, TFloats.Multiply(value, value));
        }

        return square;
    }
}
