using System.Numerics.Tensors;

namespace Dft.Numerics.Algebra;

/// <summary>
/// Arithmetic, point by point, on real fields: arrays with a value for each point of a grid.
/// Every result is a new array.
/// </summary>
internal static class Fields
{
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        // A library's vector sum adds its terms in an order that depends on the arrays' addresses, so its
        // last bits would vary. A plain loop always gives the same result.
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    public static double Sum(ReadOnlySpan<double> a)
    {
        double sum = 0;
        foreach (double value in a)
            sum += value;
        return sum;
    }

    public static double RootMeanSquare(ReadOnlySpan<double> a) => Math.Sqrt(Dot(a, a) / a.Length);

    /// <summary>a + scale · b.</summary>
    public static double[] Add(ReadOnlySpan<double> a, ReadOnlySpan<double> b, double scale = 1)
    {
        var result = GC.AllocateUninitializedArray<double>(a.Length);
        TensorPrimitives.MultiplyAdd(b, scale, a, result);
        return result;
    }

    public static double[] Subtract(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Add(a, b, -1);

    public static double[] Multiply(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var result = GC.AllocateUninitializedArray<double>(a.Length);
        TensorPrimitives.Multiply(a, b, result);
        return result;
    }

    public static double[] Divide(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var result = GC.AllocateUninitializedArray<double>(a.Length);
        TensorPrimitives.Divide(a, b, result);
        return result;
    }

    public static double[] Scale(ReadOnlySpan<double> a, double scale)
    {
        var result = GC.AllocateUninitializedArray<double>(a.Length);
        TensorPrimitives.Multiply(a, scale, result);
        return result;
    }
}
