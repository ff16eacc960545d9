namespace Dft.Numerics.Algebra;

internal static class Window
{
    /// <summary>One up to <paramref name="start"/>, zero from <paramref name="end"/> on, and a half cosine between.</summary>
    public static double HalfCosine(double x, double start, double end) =>
        x <= start ? 1 : x >= end ? 0 : (1 + Math.Cos(Math.PI * (x - start) / (end - start))) / 2;
}
