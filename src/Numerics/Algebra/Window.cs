namespace Dft.Numerics.Algebra;

/// <summary>Window functions, which switch a quantity off smoothly.</summary>
internal static class Window
{
    /// <summary>
    /// One up to <paramref name="start"/>, zero from <paramref name="end"/> on, and a half cosine between.
    /// </summary>
    public static double HalfCosine(double x, double start, double end)
    {
        if (x <= start)
            return 1;
        if (x >= end)
            return 0;

        double angle = Math.PI * (x - start) / (end - start);
        return (1 + Math.Cos(angle)) / 2;
    }
}
