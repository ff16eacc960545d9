using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Quadrature.Bundles;

/// <summary>
/// The local Hamiltonian on a bundle's frame, one line of points at a time. A line slides through the registers, so each of its
/// vectors is loaded once, and the arms that would reach past its ends are not there.
/// </summary>
internal sealed unsafe class BundleStencil<TFloats, TVector>
    where TFloats : IFloats<TVector>
    where TVector : struct
{
    /// <summary>Single-precision partial sums cover this many lines.</summary>
    private const int LinesPerSum = 16;

    private readonly BundleFrame frame;
    private readonly Int3[] directions;
    private readonly int reach;
    private readonly float[] numbers;
    private readonly Dictionary<(int Direction, int Length), VectorCode<TVector>.Routine> routines = [];
    private readonly List<(int Start, VectorCode<TVector>.Routine Routine)> lines = [];

    public BundleStencil(Stencil stencil, BundleFrame frame)
    {
        var used = stencil.Lines.Where(line => line.Weight != 0).OrderBy(line => Math.Abs(line.Direction.X)).ThenBy(line => Math.Abs(line.Direction.Y)).ToArray();
        (this.frame, directions, reach) = (frame, Array.ConvertAll(used, line => line.Direction), stencil.Coefficients.Length);
        numbers = [.. new float[TFloats.Count], .. used.SelectMany(line => stencil.Coefficients.Select(c => (float)(-line.Weight * c / 2)))];
        KineticDiagonal = -2 * numbers.Sum(value => (double)value);
    }

    /// <summary><see cref="Apply"/> leaves this out, so that the caller can add it in double precision.</summary>
    public double KineticDiagonal { get; }

    /// <summary>Lists the frame's lines. Those that lie in one plane run together, while the cache holds it.</summary>
    public void Plan()
    {
        lines.Clear();
        lines.AddRange(from d in Enumerable.Range(0, directions.Length)
                       from run in frame.Runs(directions[d])
                       orderby directions[d].X == 0 ? run.First.X : int.MaxValue
                       select (frame.Distance(run.First), Routine(d, run.Length)));
    }

    /// <summary>w ← (H − <see cref="KineticDiagonal"/>) u + carry · w, and adds u·w to the dots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(float* u, float* potential, float* w, TVector carry, LaneSums<TFloats, TVector> dots)
    {
        fixed (float* first = numbers)
        {
            TFloats.Store(first, carry);
            for (var rest = CollectionsMarshal.AsSpan(lines); !rest.IsEmpty; rest = rest[Math.Min(rest.Length, LinesPerSum)..])
            {
                TVector partial = default;
                foreach (var (start, routine) in rest[..Math.Min(rest.Length, LinesPerSum)])
                    partial = TFloats.Add(partial, routine(u + start * TFloats.Count, potential + start, w + start * TFloats.Count, first));
                dots.Add(partial);
            }
        }
    }

    /// <summary>The first direction also brings in the carry and the potential, and the last finds u·w.</summary>
    private VectorCode<TVector>.Routine Routine(int direction, int length)
    {
        if (routines.TryGetValue((direction, length), out var known)) return known;
        var (writer, step) = (new VectorCode<TVector>("Line"), frame.Distance(directions[direction]));
        LocalBuilder[] weights = [.. Enumerable.Range(0, reach).Select(m => writer.Broadcast(Operand.Numbers, TFloats.Count + direction * reach + m))];
        var (carry, dot, loaded) = (direction == 0 ? writer.Load(Operand.Numbers, 0) : null, writer.Zero(), new LocalBuilder?[length]);
        LocalBuilder At(int i) => loaded[i] ??= writer.Load(Operand.U, i * step * TFloats.Count);
        for (int i = 0; i < length; i++)
        {
            var sum = writer.Load(Operand.W, i * step * TFloats.Count);
            if (carry is not null)
            {
                (var old, sum) = (sum, writer.Zero());
                writer.Accumulate(sum, carry, old);
                writer.Accumulate(sum, writer.Broadcast(Operand.Potential, i * step), At(i));
            }

            for (int m = 1; m <= Math.Min(reach, Math.Max(i, length - 1 - i)); m++)
                writer.Accumulate(sum, weights[m - 1], [.. new[] { i - m, i + m }.Where(j => j >= 0 && j < length).Select(At)]);
            writer.Store(Operand.W, i * step * TFloats.Count, sum);
            if (direction == directions.Length - 1) writer.Accumulate(dot, sum, At(i));
        }

        return routines[(direction, length)] = writer.Returning(dot);
    }
}
