using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dft.Numerics.Grids;
using Dft.Numerics.Quadrature;

namespace Dft.Numerics.LowRank;

/// <summary>
/// The local Hamiltonian on a <see cref="ColumnFrame"/>. Loads are what limits a wide stencil, so it is
/// applied one direction at a time, to segments of a line whose sums stay in the registers. Each value that
/// is loaded then serves the whole segment. The code for each direction is written at run time.
/// </summary>
internal sealed unsafe class ColumnStencil
{
    /// <summary>A segment's sums and a direction's arms share this many registers.</summary>
    private const int Registers = 15;

    private const int ShortestSegment = 4;
    private const int LongestSegment = 9;

    /// <summary>
    /// The coefficients begin with the factor −1 on w, and then have each direction's arms.
    /// </summary>
    private const int FirstArm = 1;

    private readonly ColumnFrame frame;

    /// <summary>The stencil's directions, starting with those that stay in a plane of the frame.</summary>
    private readonly Stencil.Line[] lines;

    private readonly ImmutableArray<double> centralDifference;
    private readonly int segmentLength;
    private readonly float[] coefficients;
    private readonly float[] diagonal;
    private readonly Sweep[] sweeps;

    /// <summary>The places outside the box that segments run over.</summary>
    private readonly int[] overrun;

    /// <param name="stencil">The kinetic operator.</param>
    /// <param name="frame">Its border must be the stencil's <see cref="Border"/>.</param>
    public ColumnStencil(Stencil stencil, ColumnFrame frame)
    {
        this.frame = frame;
        lines =
        [
            .. stencil
                .Lines.Where(line => line.Weight != 0)
                .OrderBy(line => Math.Abs(line.Direction.X))
                .ThenBy(line => Math.Abs(line.Direction.Y)),
        ];
        centralDifference = stencil.Coefficients;
        segmentLength = SegmentLength(stencil);
        coefficients = new float[FirstArm + lines.Length * centralDifference.Length];
        coefficients[0] = -1;
        diagonal = new float[frame.Size];

        int[][] starts = Array.ConvertAll(lines, line => frame.Segments(line.Direction, segmentLength));
        sweeps = [.. SweepsOver(starts)];
        overrun = PlacesOverrun(starts);
    }

    /// <summary>How far past the box a segment and its arms can reach, along each axis.</summary>
    public static Int3 Border(Stencil stencil)
    {
        Int3 reach = StencilArms.Reach(stencil);
        int arms = stencil.Coefficients.Length;
        return Int3.Of(axis => reach[axis] / arms * (arms + SegmentLength(stencil) - 1));
    }

    /// <summary>Makes this the operator scale · (−½∇² + V − zero).</summary>
    public void Place(PotentialField potential, double scale, double zero)
    {
        int arm = FirstArm;
        foreach (var line in lines)
        {
            foreach (double coefficient in centralDifference)
                coefficients[arm++] = (float)(-scale * line.Weight * coefficient / 2);
        }

        double kineticDiagonal = StencilArms.KineticDiagonal(coefficients.Skip(FirstArm));
        for (int index = 0; index < potential.Values.Length; index++)
        {
            int place = frame.PlaceOf[index];
            if (place != ColumnFrame.Outside)
                diagonal[place] = (float)(kineticDiagonal + scale * (potential.Values[index] - zero));
        }
    }

    /// <summary>w ← (this operator) u − w, in the box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Vector256<float>* u, Vector256<float>* w)
    {
        foreach (var (from, to) in frame.Copies)
            u[to] = u[from];

        fixed (
            float* diagonals = diagonal,
                arms = coefficients
        )
        {
            foreach (var (routine, starts) in sweeps)
            {
                foreach (int start in starts)
                    routine((float*)(u + start), diagonals + start, (float*)(w + start), arms);
            }
        }

        foreach (int place in overrun)
            w[place] = default;
    }

    private static int SegmentLength(Stencil stencil) =>
        Math.Clamp(Registers - stencil.Coefficients.Length, ShortestSegment, LongestSegment);

    /// <summary>
    /// Segments that end on the same plane run together, while the cache holds it and the few before it. The
    /// sort is stable, so each point meets the first direction before any other.
    /// </summary>
    private IEnumerable<Sweep> SweepsOver(int[][] starts)
    {
        IEnumerable<(int Plane, Sweep Sweep)> SweepsAlong(int direction)
        {
            var routine = WriteRoutine(direction);
            int planesCrossed = (segmentLength - 1) * lines[direction].Direction.X;
            return starts[direction]
                .GroupBy(start => frame.PointAt(start).X + planesCrossed)
                .Select(inPlane => (inPlane.Key, new Sweep(routine, [.. inPlane])));
        }

        var unsorted = Enumerable.Range(0, lines.Length).SelectMany(SweepsAlong);
        return unsorted.OrderBy(entry => entry.Plane).Select(entry => entry.Sweep);
    }

    private int[] PlacesOverrun(int[][] starts)
    {
        var isOverrun = new bool[frame.Size];
        foreach (var (line, ofLine) in lines.Zip(starts))
        {
            int stride = frame.Distance(line.Direction);
            foreach (int start in ofLine)
            {
                for (int i = 0; i < segmentLength; i++)
                    isOverrun[start + i * stride] = true;
            }
        }

        foreach (int place in frame.Places)
            isOverrun[place] = false;

        return [.. Enumerable.Range(0, frame.Size).Where(place => isOverrun[place])];
    }

    /// <summary>
    /// Writes the code that adds one direction's arms to w along a segment. The first direction also turns
    /// w's sign, and brings in the diagonal.
    /// </summary>
    private VectorRoutine<Vector256<float>> WriteRoutine(int direction)
    {
        var writer = new RoutineWriter<Vector256<float>>("Segment");
        int pointStride = frame.Distance(lines[direction].Direction);
        int floatStride = pointStride * Bundle.Lanes;
        int reach = centralDifference.Length;

        LocalBuilder FirstTerms(int i)
        {
            LocalBuilder sum = writer.Zero();
            LocalBuilder minusOne = writer.Broadcast(Operand.Coefficients, 0);
            writer.Accumulate(sum, minusOne, writer.Load(Operand.W, i * floatStride));
            LocalBuilder onDiagonal = writer.Broadcast(Operand.Potential, i * pointStride);
            writer.Accumulate(sum, onDiagonal, writer.Load(Operand.U, i * floatStride));
            return sum;
        }

        var sums = new LocalBuilder[segmentLength];
        for (int i = 0; i < segmentLength; i++)
            sums[i] = direction == 0 ? FirstTerms(i) : writer.Load(Operand.W, i * floatStride);

        var arms = new LocalBuilder[reach];
        for (int arm = 0; arm < reach; arm++)
            arms[arm] = writer.Broadcast(Operand.Coefficients, FirstArm + direction * reach + arm);

        for (int source = -reach; source < segmentLength + reach; source++)
        {
            LocalBuilder value = writer.Load(Operand.U, source * floatStride);
            for (int i = 0; i < segmentLength; i++)
            {
                int distance = Math.Abs(i - source);
                if (distance >= 1 && distance <= reach)
                    writer.Accumulate(sums[i], arms[distance - 1], value);
            }
        }

        for (int i = 0; i < segmentLength; i++)
            writer.Store(Operand.W, i * floatStride, sums[i]);

        return writer.Return(sums[0]);
    }

    /// <summary>
    /// Some segments of one direction: the code for them, and the place at which each starts.
    /// </summary>
    private readonly record struct Sweep(VectorRoutine<Vector256<float>> Routine, int[] Starts);
}
