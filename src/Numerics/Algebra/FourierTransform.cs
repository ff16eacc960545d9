using System.Numerics;
using System.Runtime.CompilerServices;

namespace Dft.Numerics.Algebra;

/// <summary>
/// The three-dimensional transform between a periodic field f(x) and its coefficients f(G), defined by
/// f(x) = Σ f(G) exp(iG·x). Analysis finds the coefficients, and synthesis finds the field.
/// </summary>
/// <param name="counts">The number of grid points along each axis.</param>
internal sealed unsafe class FourierTransform(Int3 counts)
{
    private const int LinesPerTask = 512;

    private readonly int size = checked((int)counts.Product);
    private readonly LineTransform[] forward = ForEachAxis(counts, sign: -1);
    private readonly LineTransform[] backward = ForEachAxis(counts, sign: 1);

    /// <summary>The coefficients of a real field.</summary>
    public Complex[] Analyse(ReadOnlySpan<double> field)
    {
        var coefficients = new Complex[size];
        for (int i = 0; i < size; i++)
            coefficients[i] = field[i] / size;
        TransformOneField(coefficients, forward);
        return coefficients;
    }

    /// <summary>The real part of Σ f(G) exp(iG·x). The coefficients are overwritten.</summary>
    public double[] Synthesise(Complex[] coefficients)
    {
        TransformOneField(coefficients, backward);
        return Array.ConvertAll(coefficients, value => value.Real);
    }

    /// <summary>The field whose coefficients are those of a given field times a real kernel.</summary>
    public double[] Convolve(ReadOnlySpan<double> field, double[] kernel)
    {
        var coefficients = Analyse(field);
        for (int i = 0; i < size; i++)
            coefficients[i] *= kernel[i];
        return Synthesise(coefficients);
    }

    /// <summary>Replaces four fields by their coefficients times the number of points.</summary>
    public void AnalyseUnscaled(Span<Complex4> fields) => TransformFourFields(fields, forward);

    /// <summary>Replaces four sets of coefficients by their fields.</summary>
    public void Synthesise(Span<Complex4> coefficients) => TransformFourFields(coefficients, backward);

    private static LineTransform[] ForEachAxis(Int3 counts, int sign) =>
        [.. Enumerable.Range(0, 3).Select(axis => new LineTransform(counts[axis], sign))];

    /// <summary>The distance in storage between two points that are neighbours along an axis.</summary>
    private int Stride(int axis) =>
        axis switch
        {
            0 => counts.Y * counts.Z,
            1 => counts.Z,
            _ => 1,
        };

    /// <summary>Transforms in place, on the caller's thread, with one field in each lane.</summary>
    private void TransformFourFields(Span<Complex4> data, LineTransform[] transforms)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(data.Length, size);
        int longestLine = Math.Max(counts.X, Math.Max(counts.Y, counts.Z));
        var scratch = stackalloc Complex4[LineTransform.ScratchLines * longestLine];
        fixed (Complex4* start = data)
        {
            for (int axis = 0; axis < 3; axis++)
            {
                int stride = Stride(axis);
                int blockSize = stride * counts[axis];
                for (int block = 0; block < size; block += blockSize)
                {
                    for (int offset = 0; offset < stride; offset++)
                        transforms[axis].Apply(start + block + offset, stride, scratch);
                }
            }
        }
    }

    /// <summary>Transforms in place, with the lines along each axis shared among the threads.</summary>
    private void TransformOneField(Complex[] data, LineTransform[] transforms)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            var transform = transforms[axis];
            int stride = Stride(axis);
            int lines = size / transform.Length;
            Threads.ForRanges(lines, LinesPerTask, (first, end) =>
                TransformLines(data, transform, stride, first, end)
            );
        }
    }

    /// <summary>Transforms a range of the lines along one axis, four at a time: one in each lane.</summary>
    private static void TransformLines(
        Complex[] data,
        LineTransform transform,
        int stride,
        int first,
        int end
    )
    {
        int length = transform.Length;
        var lanes = stackalloc Complex4[(1 + LineTransform.ScratchLines) * length];
        var scratch = lanes + length;
        int last = end - 1;
        for (int line = first; line < end; line += Complex4.Count)
        {
            // When fewer than four lines are left, the spare lanes repeat the last one.
            int a = StartOfLine(line, length, stride);
            int b = StartOfLine(Math.Min(line + 1, last), length, stride);
            int c = StartOfLine(Math.Min(line + 2, last), length, stride);
            int d = StartOfLine(Math.Min(line + 3, last), length, stride);

            for (int j = 0; j < length; j++)
            {
                int at = j * stride;
                lanes[j] = Complex4.Of(data[a + at], data[b + at], data[c + at], data[d + at]);
            }

            transform.Apply(lanes, 1, scratch);

            for (int j = 0; j < length; j++)
            {
                int at = j * stride;
                data[a + at] = lanes[j][0];
                data[b + at] = lanes[j][1];
                data[c + at] = lanes[j][2];
                data[d + at] = lanes[j][3];
            }
        }
    }

    /// <summary>Where the first point of a line is stored. Lines are numbered in storage order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int StartOfLine(int line, int length, int stride)
    {
        int block = line / stride;
        int offset = line % stride;
        return block * stride * length + offset;
    }
}
