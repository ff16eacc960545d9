using MathNet.Numerics.Interpolation;

namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>A spherical function that is zero beyond a radius, as a cubic spline in √r, whose knots crowd where a nucleus needs them.</summary>
internal sealed class RadialFunction
{
    private const int Intervals = 1200;

    private readonly double step;
    private readonly (double A, double B, double C, double D)[] cubics;

    public RadialFunction(double radius, Func<double, double> function)
    {
        (Radius, step) = (radius, Math.Sqrt(radius) / Intervals);
        double[] knots = [.. Enumerable.Range(0, Intervals + 1).Select(i => (double)i)], values = Array.ConvertAll(knots, i => function(Math.Pow(i * step, 2)));
        var spline = CubicSpline.InterpolateBoundariesSorted(knots, values, SplineBoundaryCondition.FirstDerivative, 0, SplineBoundaryCondition.Natural, 0);
        double[] slopes = Array.ConvertAll(knots, spline.Differentiate);
        cubics = [.. Enumerable.Range(0, Intervals).Select(i =>
            (values[i], slopes[i], 3 * (values[i + 1] - values[i]) - 2 * slopes[i] - slopes[i + 1], 2 * (values[i] - values[i + 1]) + slopes[i] + slopes[i + 1]))];
    }

    public double Radius { get; }

    public double this[double r] => At(r).Value;

    /// <summary>The function that interpolates values at multiples of a step.</summary>
    public static RadialFunction FromTable(double step, IReadOnlyList<double> values) => new(step * (values.Count - 1), CubicSpline.InterpolateBoundariesSorted(
        [.. values.Select((_, i) => i * step)], [.. values], SplineBoundaryCondition.ParabolicallyTerminated, 0, SplineBoundaryCondition.Natural, 0).Interpolate);

    /// <summary>The value and its first two derivatives by r.</summary>
    public (double Value, double Slope, double Curvature) At(double r)
    {
        if (r >= Radius) return default;
        double root = Math.Sqrt(Math.Max(r, 1e-14)), place = root / step, rate = 1 / (2 * root * step);
        int interval = Math.Min((int)place, Intervals - 1);
        var (t, (a, b, c, d)) = (place - interval, cubics[interval]);
        double slope = (b + t * (2 * c + 3 * d * t)) * rate;
        return (a + t * (b + t * (c + t * d)), slope, (2 * c + 6 * d * t) * rate * rate - slope / (2 * root * root));
    }

    /// <summary>∫ s<sup>power</sup> f(s) ds from r outwards, as a function of r.</summary>
    public RadialFunction Beyond(int power)
    {
        var (rule, sums) = (Mesh.LineRule.Gauss(5), new double[Intervals + 1]);
        for (int i = Intervals - 1; i >= 0; i--) sums[i] = sums[i + 1] + rule.Integrate(root => 2 * Math.Pow(root, 2 * power + 1) * this[root * root], i * step, (i + 1) * step);
        return new(Radius, r => sums[(int)Math.Round(Math.Sqrt(r) / step)]);
    }
}
