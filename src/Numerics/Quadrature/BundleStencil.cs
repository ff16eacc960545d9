using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The local Hamiltonian on a bundle's frame, applied to one line of points at a time. The code for each
/// direction and length of line is written at run time. The line slides through the registers, so each of its
/// vectors is loaded once, and the arms that would reach past its ends are left out.
/// </summary>
internal sealed unsafe class BundleStencil<TFloats, TVector>
    where TFloats : IFloats<TVector>
    where TVector : struct
{
    /// <summary>A single-precision partial sum covers this many lines before it joins the total.</summary>
    private const int LinesPerSum = 16;

    private readonly BundleFrame frame;

    /// <summary>The stencil's directions, starting with those that stay in a plane of the frame.</summary>
    private readonly Int3[] directions;

    private readonly int armsPerDirection;

    /// <summary>The routines' coefficients: each lane's carry, and then each direction's arms.</summary>
    private readonly float[] coefficients;

    private readonly Dictionary<(int Direction, int Length), VectorRoutine<TVector>> routines = [];
    private readonly List<FrameLine> lines = [];

    public BundleStencil(Stencil stencil, BundleFrame frame)
    {
        this.frame = frame;
        var stencilLines = stencil
            .Lines.Where(line => line.Weight != 0)
            .OrderBy(line => Math.Abs(line.Direction.X))
            .ThenBy(line => Math.Abs(line.Direction.Y))
            .ToArray();
        directions = Array.ConvertAll(stencilLines, line => line.Direction);
        armsPerDirection = stencil.Coefficients.Length;

        // The kinetic operator is −½ Σ w ∂ₑ², and the stencil's coefficients are those of ∂ₑ².
        var armValues = new List<float>();
        foreach (var line in stencilLines)
        {
            foreach (double coefficient in stencil.Coefficients)
                armValues.Add((float)(-line.Weight * coefficient / 2));
        }

        coefficients = [.. new float[TFloats.Count], .. armValues];
        KineticDiagonal = StencilArms.KineticDiagonal(armValues);
    }

    /// <summary>
    /// The kinetic operator's diagonal. <see cref="Apply"/> leaves it out, so that the caller can add it in
    /// double precision.
    /// </summary>
    public double KineticDiagonal { get; }

    /// <summary>
    /// Lists the lines of the frame, after it has moved. The lines that lie in one plane run together, while
    /// the cache holds that plane. Those that cross the planes come last.
    /// </summary>
    public void ListLines()
    {
        var unsorted = new List<(int Plane, FrameLine Line)>();
        for (int direction = 0; direction < directions.Length; direction++)
        {
            bool staysInPlane = directions[direction].X == 0;
            foreach (BundleFrame.Run run in frame.Runs(directions[direction]))
            {
                int plane = staysInPlane ? run.First.X : int.MaxValue;
                var line = new FrameLine(frame.Distance(run.First), RoutineFor(direction, run.Length));
                unsorted.Add((plane, line));
            }
        }

        // The sort is stable, so each point still meets the directions in their order.
        lines.Clear();
        lines.AddRange(unsorted.OrderBy(entry => entry.Plane).Select(entry => entry.Line));
    }

    /// <summary>
    /// w ← (H − <see cref="KineticDiagonal"/>) u + carry · w. Each lane's u·w is added to the dots.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(float* u, float* potential, float* w, TVector carry, LaneSums<TFloats, TVector> dots)
    {
        fixed (float* pinnedCoefficients = coefficients)
        {
            TFloats.Store(pinnedCoefficients, carry);
            Span<FrameLine> remaining = CollectionsMarshal.AsSpan(lines);
            while (!remaining.IsEmpty)
            {
                int count = Math.Min(remaining.Length, LinesPerSum);
                TVector partial = default;
                foreach (var (start, routine) in remaining[..count])
                {
                    int firstLane = start * TFloats.Count;
                    var dot = routine(u + firstLane, potential + start, w + firstLane, pinnedCoefficients);
                    partial = TFloats.Add(partial, dot);
                }

                dots.Add(partial);
                remaining = remaining[count..];
            }
        }
    }

    private VectorRoutine<TVector> RoutineFor(int direction, int length)
    {
        if (!routines.TryGetValue((direction, length), out VectorRoutine<TVector>? routine))
        {
            routine = WriteRoutine(direction, length);
            routines[(direction, length)] = routine;
        }

        return routine;
    }

    /// <summary>
    /// Writes the code that adds one direction's arms to w along a line. The first direction also brings in
    /// the carry and the potential. The last direction completes w, and so it finds u·w.
    /// </summary>
    private VectorRoutine<TVector> WriteRoutine(int direction, int length)
    {
        var writer = new RoutineWriter<TVector>("Line");
        int pointStride = frame.Distance(directions[direction]);
        int floatStride = pointStride * TFloats.Count;
        bool isLastDirection = direction == directions.Length - 1;

        int firstArm = TFloats.Count + direction * armsPerDirection;
        var armValues = new LocalBuilder[armsPerDirection];
        for (int arm = 0; arm < armsPerDirection; arm++)
            armValues[arm] = writer.Broadcast(Operand.Coefficients, firstArm + arm);
        LocalBuilder? carry = direction == 0 ? writer.Load(Operand.Coefficients, 0) : null;
        LocalBuilder dot = writer.Zero();
        var loaded = new LocalBuilder?[length];

        for (int i = 0; i < length; i++)
        {
            LocalBuilder sum = writer.Load(Operand.W, i * floatStride);
            if (carry is not null)
            {
                LocalBuilder previous = sum;
                sum = writer.Zero();
                writer.Accumulate(sum, carry, previous);
                LocalBuilder potential = writer.Broadcast(Operand.Potential, i * pointStride);
                writer.Accumulate(sum, potential, U(i));
            }

            for (int m = 1; m <= armsPerDirection; m++)
            {
                bool hasBehind = i - m >= 0;
                bool hasAhead = i + m < length;
                if (hasBehind && hasAhead)
                    writer.Accumulate(sum, armValues[m - 1], U(i - m), U(i + m));
                else if (hasBehind)
                    writer.Accumulate(sum, armValues[m - 1], U(i - m));
                else if (hasAhead)
                    writer.Accumulate(sum, armValues[m - 1], U(i + m));
            }

            writer.Store(Operand.W, i * floatStride, sum);
            if (isLastDirection)
                writer.Accumulate(dot, sum, U(i));
        }

        return writer.Return(dot);

        // The value of u at a point of the line, which is loaded when it is first needed.
        LocalBuilder U(int point)
        {
            LocalBuilder variable = loaded[point] ?? writer.Load(Operand.U, point * floatStride);
            loaded[point] = variable;
            return variable;
        }
    }

    /// <summary>A line of the frame: the index of its first point, and the code for it.</summary>
    private readonly record struct FrameLine(int Start, VectorRoutine<TVector> Routine);
}
