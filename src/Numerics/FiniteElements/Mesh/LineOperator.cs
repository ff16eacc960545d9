using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>
/// A small real matrix that multiplies every line of values along one axis of a three-dimensional block.
/// Applying one along each axis in turn applies their tensor product without forming it, which is called sum
/// factorisation (docs/finite-elements.md, "The method"). Each multiply-add serves four complex orbitals.
/// </summary>
internal sealed unsafe class LineOperator
{
    /// <summary>
    /// This many rows of the matrix share one pass over a line. With a real and an imaginary vector each,
    /// they fill the processor's pipelines of fused multiply-adds.
    /// </summary>
    private const int RowsPerGroup = 4;

    /// <summary>A block with no more values than this is done on the calling thread.</summary>
    private const int MostValuesOnOneThread = 32768;

    /// <summary>In a larger block, a thread takes lines that hold about this many values at a time.</summary>
    private const int ValuesPerTask = MostValuesOnOneThread / 4;

    /// <summary>The size of a cache line, which is also that of one <see cref="Complex4"/>.</summary>
    private const int AlignmentBytes = 64;

    /// <summary>
    /// The matrix in the order in which it is read: by group of rows, then by column, then by row within
    /// the group. The last group is padded with zeros.
    /// </summary>
    private readonly double[] packed;

    public LineOperator(Matrix<double> matrix)
    {
        Matrix = matrix;
        Rows = matrix.RowCount;
        Columns = matrix.ColumnCount;

        int groups = (Rows + RowsPerGroup - 1) / RowsPerGroup;
        packed = new double[groups * RowsPerGroup * Columns];
        foreach (var (row, column, value) in matrix.EnumerateIndexed())
        {
            var (group, rowInGroup) = Math.DivRem(row, RowsPerGroup);
            packed[(group * Columns + column) * RowsPerGroup + rowInGroup] = value;
        }
    }

    public Matrix<double> Matrix { get; }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>Applies one matrix along each axis of a block. The target may be the source.</summary>
    public static void Product(
        LineOperator x,
        LineOperator y,
        LineOperator z,
        Complex4[] source,
        Complex4[] target
    )
    {
        using var afterZ = new PooledArray(x.Columns * y.Columns * z.Rows);
        using var afterY = new PooledArray(x.Columns * y.Rows * z.Rows);
        z.Apply(source, afterZ.Values, outer: x.Columns * y.Columns, inner: 1);
        y.Apply(afterZ.Values, afterY.Values, outer: x.Columns, inner: z.Rows);
        x.Apply(afterY.Values, target, outer: 1, inner: y.Rows * z.Rows);
    }

    /// <summary>Applies the matrix along one axis of a block that has the given shape.</summary>
    public void Along(int axis, Int3 shape, Complex4[] source, Complex4[] target, bool add = false)
    {
        if (axis == 0)
            Apply(source, target, outer: 1, inner: shape.Y * shape.Z, add);
        else if (axis == 1)
            Apply(source, target, outer: shape.X, inner: shape.Z, add);
        else
            Apply(source, target, outer: shape.X * shape.Y, inner: 1, add);
    }

    /// <summary>target[o, row, i] = Σ matrix[row, column] · source[o, column, i], over the columns.</summary>
    /// <param name="source">The block to multiply, with its last index running fastest.</param>
    /// <param name="target">Where the result goes.</param>
    /// <param name="outer">How many values o takes.</param>
    /// <param name="inner">How many values i takes.</param>
    /// <param name="add">Whether to add the result to the target, or to overwrite the target.</param>
    public void Apply(Complex4[] source, Complex4[] target, int outer, int inner, bool add = false)
    {
        int lines = outer * inner;
        ArgumentOutOfRangeException.ThrowIfLessThan(source.Length, lines * Columns);
        ArgumentOutOfRangeException.ThrowIfLessThan(target.Length, lines * Rows);
        if (lines * Columns <= MostValuesOnOneThread)
            MultiplyLines(source, target, inner, add, 0, lines);
        else
            MultiplyInParallel(source, target, inner, add, lines);
    }

    /// <summary>This is a method of its own so that a small block does not pay for the closure.</summary>
    private void MultiplyInParallel(Complex4[] source, Complex4[] target, int inner, bool add, int lines)
    {
        int linesPerTask = ValuesPerTask / Columns + 1;
        Threads.ForRanges(lines, linesPerTask, (first, end) =>
            MultiplyLines(source, target, inner, add, first, end)
        );
    }

    /// <summary>Multiplies a range of lines, which are numbered o · inner + i.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private void MultiplyLines(Complex4[] source, Complex4[] target, int inner, bool add, int first, int end)
    {
        int rows = Rows;
        int columns = Columns;

        // Every group of rows reads the whole line, so the line is first copied to an aligned buffer.
        byte* buffer = stackalloc byte[(columns + 1) * sizeof(Complex4)];
        var line = (Complex4*)(((nint)buffer + (AlignmentBytes - 1)) & ~(AlignmentBytes - 1));

        fixed (Complex4* sourceStart = source)
        fixed (Complex4* targetStart = target)
        fixed (double* matrix = packed)
        {
            int outerIndex = first / inner;
            int innerIndex = first % inner;
            for (int lineIndex = first; lineIndex < end; lineIndex++)
            {
                Complex4* input = sourceStart + (long)outerIndex * columns * inner + innerIndex;
                Complex4* output = targetStart + (long)outerIndex * rows * inner + innerIndex;
                innerIndex++;
                if (innerIndex == inner)
                {
                    outerIndex++;
                    innerIndex = 0;
                }

                for (int column = 0; column < columns; column++)
                    line[column] = input[(long)column * inner];

                double* entries = matrix;
                for (int row = 0; row < rows; row += RowsPerGroup)
                {
                    // The real and imaginary sums of the group's four rows, which stay in registers.
                    Vector256<double> re0 = default;
                    Vector256<double> re1 = default;
                    Vector256<double> re2 = default;
                    Vector256<double> re3 = default;
                    Vector256<double> im0 = default;
                    Vector256<double> im1 = default;
                    Vector256<double> im2 = default;
                    Vector256<double> im3 = default;
                    Complex4* lineEnd = line + columns;
                    for (Complex4* value = line; value < lineEnd; value++)
                    {
                        var re = value->Re;
                        var im = value->Im;

                        var entry = Vector256.Create(entries[0]);
                        re0 = Vector256.MultiplyAddEstimate(entry, re, re0);
                        im0 = Vector256.MultiplyAddEstimate(entry, im, im0);

                        entry = Vector256.Create(entries[1]);
                        re1 = Vector256.MultiplyAddEstimate(entry, re, re1);
                        im1 = Vector256.MultiplyAddEstimate(entry, im, im1);

                        entry = Vector256.Create(entries[2]);
                        re2 = Vector256.MultiplyAddEstimate(entry, re, re2);
                        im2 = Vector256.MultiplyAddEstimate(entry, im, im2);

                        entry = Vector256.Create(entries[3]);
                        re3 = Vector256.MultiplyAddEstimate(entry, re, re3);
                        im3 = Vector256.MultiplyAddEstimate(entry, im, im3);

                        entries += RowsPerGroup;
                    }

                    // The rows that pad the last group are not stored.
                    Store(output, re0, im0, add);
                    if (row + 1 < rows)
                        Store(output + inner, re1, im1, add);
                    if (row + 2 < rows)
                        Store(output + 2L * inner, re2, im2, add);
                    if (row + 3 < rows)
                        Store(output + 3L * inner, re3, im3, add);

                    output += (long)RowsPerGroup * inner;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Complex4* place, Vector256<double> re, Vector256<double> im, bool add)
    {
        *place = add ? new Complex4(place->Re + re, place->Im + im) : new Complex4(re, im);
    }
}
