using MathNet.Numerics;

namespace Dft.Bench.Support;

/// <summary>The rates that the benchmarks quote, from straight lines fitted by least squares.</summary>
internal static class LeastSquares
{
    /// <summary>The p of y ∝ x^p.</summary>
    public static double Exponent(IEnumerable<double> x, IEnumerable<double> y) =>
        Fit.Line([.. x.Select(Math.Log10)], [.. y.Select(Math.Log10)]).B;

    /// <summary>The r of y ∝ 10^(−r x): the decades by which y falls for each unit of x.</summary>
    public static double DecayRate(IEnumerable<double> x, IEnumerable<double> y) =>
        -Fit.Line([.. x], [.. y.Select(Math.Log10)]).B;
}
