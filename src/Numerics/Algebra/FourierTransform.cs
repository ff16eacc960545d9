using System.Numerics;

namespace Dft.Numerics.Algebra;

/// <summary>The three-dimensional transform between a periodic field f(x) and its coefficients: f(x) = Σ f(G) exp(iG·x).</summary>
internal sealed unsafe class FourierTransform(Int3 counts)
{
    private readonly int size = checked((int)counts.Product);
    private readonly LineTransform[] forward = [.. Enumerable.Range(0, 3).Select(axis => new LineTransform(counts[axis], -1))];
    private readonly LineTransform[] backward = [.. Enumerable.Range(0, 3).Select(axis => new LineTransform(counts[axis], 1))];

    public Complex[] Analyse(ReadOnlySpan<double> field)
    {
        var coefficients = new Complex[size];
        for (int i = 0; i < size; i++) coefficients[i] = field[i] / size;
        Transform(coefficients, forward);
        return coefficients;
    }

    /// <summary>The real part of the sum. The coefficients are overwritten.</summary>
    public double[] Synthesise(Complex[] coefficients)
    {
        Transform(coefficients, backward);
        return Array.ConvertAll(coefficients, value => value.Real);
    }

    /// <summary>Multiplies each coefficient of a field by a real kernel.</summary>
    public double[] Convolve(ReadOnlySpan<double> field, double[] kernel)
    {
        var coefficients = Analyse(field);
        for (int i = 0; i < size; i++) coefficients[i] *= kernel[i];
        return Synthesise(coefficients);
    }

    /// <summary>Four fields at once, in place, to their coefficients times the number of points.</summary>
    public void AnalyseUnscaled(Span<Complex4> fields) => Transform(fields, forward);

    /// <summary>Four sets of coefficients at once, in place, to their fields.</summary>
    public void Synthesise(Span<Complex4> coefficients) => Transform(coefficients, backward);

    private int Stride(int axis) => axis switch { 0 => counts.Y * counts.Z, 1 => counts.Z, _ => 1 };

    private void Transform(Span<Complex4> data, LineTransform[] lines)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(data.Length, size);
        var scratch = stackalloc Complex4[3 * Math.Max(counts.X, Math.Max(counts.Y, counts.Z))];
        fixed (Complex4* start = data)
        {
            for (int axis = 0; axis < 3; axis++)
            {
                int stride = Stride(axis), block = stride * counts[axis];
                for (int outer = 0; outer < size; outer += block)
                    for (int inner = 0; inner < stride; inner++)
                        lines[axis].Apply(start + outer + inner, stride, scratch);
            }
        }
    }

    private void Transform(Complex[] data, LineTransform[] lines)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            var (length, stride, line) = (counts[axis], Stride(axis), lines[axis]);
            Threads.ForRanges(size / length, 512, (first, end) =>
            {
                var four = stackalloc Complex4[4 * length];
                int Start(int index) => (index = Math.Min(index, end - 1)) / stride * stride * length + index % stride;
                for (int i = first; i < end; i += Complex4.Count)
                {
                    int a = Start(i), b = Start(i + 1), c = Start(i + 2), d = Start(i + 3);
                    for (int j = 0, at = 0; j < length; j++, at += stride)
                        four[j] = Complex4.Of(data[a + at], data[b + at], data[c + at], data[d + at]);
                    line.Apply(four, 1, four + length);
                    for (int j = 0, at = 0; j < length; j++, at += stride)
                        (data[a + at], data[b + at], data[c + at], data[d + at]) = (four[j][0], four[j][1], four[j][2], four[j][3]);
                }
            });
        }
    }
}
