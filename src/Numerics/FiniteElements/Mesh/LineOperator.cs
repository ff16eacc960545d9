using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>
/// A small real matrix that acts along one axis of a block of values. Three of them make a tensor product, which is never
/// formed: that is sum factorisation. Each multiply-add serves four complex orbitals.
/// </summary>
internal sealed unsafe class LineOperator
{
    /// <summary>Rows that share one pass over a line. With two vectors each, they fill the pipelines of a fused multiply-add.</summary>
    private const int Group = 4;

    /// <summary>The values in the lines that one thread takes at a time.</summary>
    private const int Share = 32768;

    private readonly double[] packed;

    public LineOperator(Matrix<double> matrix)
    {
        (Matrix, Rows, Columns) = (matrix, matrix.RowCount, matrix.ColumnCount);
        packed = new double[(Rows + Group - 1) / Group * Group * Columns];
        foreach (var (row, column, value) in matrix.EnumerateIndexed()) packed[(row / Group * Columns + column) * Group + row % Group] = value;
    }

    public Matrix<double> Matrix { get; }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>Applies one matrix along each axis. The target may be the source.</summary>
    public static void Product(LineOperator x, LineOperator y, LineOperator z, Complex4[] source, Complex4[] target)
    {
        using PooledArray first = new(x.Columns * y.Columns * z.Rows), second = new(x.Columns * y.Rows * z.Rows);
        z.Apply(source, first.Values, x.Columns * y.Columns, 1);
        y.Apply(first.Values, second.Values, x.Columns, z.Rows);
        x.Apply(second.Values, target, 1, y.Rows * z.Rows);
    }

    /// <summary>Along an axis of a block with this shape.</summary>
    public void Along(int axis, Int3 shape, Complex4[] source, Complex4[] target, bool add = false) =>
        Apply(source, target, axis == 0 ? 1 : axis == 1 ? shape.X : shape.X * shape.Y, axis == 0 ? shape.Y * shape.Z : axis == 1 ? shape.Z : 1, add);

    /// <summary>target[o, row, i] = Σ matrix[row, column] · source[o, column, i], or adds that.</summary>
    public void Apply(Complex4[] source, Complex4[] target, int outer, int inner, bool add = false)
    {
        int lines = outer * inner;
        ArgumentOutOfRangeException.ThrowIfLessThan(source.Length, lines * Columns);
        ArgumentOutOfRangeException.ThrowIfLessThan(target.Length, lines * Rows);
        if (lines * Columns <= Share) Lines(source, target, inner, add, 0, lines);
        else Threaded(source, target, inner, add, lines);
    }

    private void Threaded(Complex4[] source, Complex4[] target, int inner, bool add, int lines) =>
        Threads.ForRanges(lines, Share / 4 / Columns + 1, (first, end) => Lines(source, target, inner, add, first, end));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private void Lines(Complex4[] source, Complex4[] target, int inner, bool add, int first, int end)
    {
        int rows = Rows, columns = Columns;
        byte* room = stackalloc byte[(columns + 1) * sizeof(Complex4)];
        var line = (Complex4*)(((nint)room + 63) & ~63);
        fixed (Complex4* from = source, to = target)
        fixed (double* matrix = packed)
        {
            for (int index = first, o = first / inner, i = first % inner; index < end; index++)
            {
                Complex4* input = from + (long)o * columns * inner + i, output = to + (long)o * rows * inner + i;
                if (++i == inner) (o, i) = (o + 1, 0);
                for (int column = 0; column < columns; column++) line[column] = input[(long)column * inner];
                double* m = matrix;
                for (int row = 0; row < rows; row += Group, output += (long)Group * inner)
                {
                    Vector256<double> r0 = default, r1 = default, r2 = default, r3 = default, i0 = default, i1 = default, i2 = default, i3 = default;
                    for (Complex4* x = line, last = line + columns; x < last; x++, m += Group)
                    {
                        Vector256<double> re = x->Re, im = x->Im, weight = Vector256.Create(m[0]);
                        r0 = Vector256.MultiplyAddEstimate(weight, re, r0);
                        i0 = Vector256.MultiplyAddEstimate(weight, im, i0);
                        weight = Vector256.Create(m[1]);
                        r1 = Vector256.MultiplyAddEstimate(weight, re, r1);
                        i1 = Vector256.MultiplyAddEstimate(weight, im, i1);
                        weight = Vector256.Create(m[2]);
                        r2 = Vector256.MultiplyAddEstimate(weight, re, r2);
                        i2 = Vector256.MultiplyAddEstimate(weight, im, i2);
                        weight = Vector256.Create(m[3]);
                        r3 = Vector256.MultiplyAddEstimate(weight, re, r3);
                        i3 = Vector256.MultiplyAddEstimate(weight, im, i3);
                    }

                    Store(output, r0, i0, add);
                    if (row + 1 < rows) Store(output + inner, r1, i1, add);
                    if (row + 2 < rows) Store(output + 2L * inner, r2, i2, add);
                    if (row + 3 < rows) Store(output + 3L * inner, r3, i3, add);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Complex4* place, Vector256<double> re, Vector256<double> im, bool add) => *place = add ? new(place->Re + re, place->Im + im) : new(re, im);
}
