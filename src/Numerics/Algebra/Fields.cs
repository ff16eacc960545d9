using System.Numerics.Tensors;

namespace Dft.Numerics.Algebra;

/// <summary>Arithmetic on real fields. Every result is a new array.</summary>
internal static class Fields
{
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        // A plain loop: the order of a library's vector sum follows the arrays' addresses, and the bits with it.
        double sum = 0;
        for (int i = 0; i < a.Length; i++) sum += a[i] * b[i];
        return sum;
    }

    public static double Sum(ReadOnlySpan<double> a)
    {
        double sum = 0;
        foreach (double value in a) sum += value;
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
