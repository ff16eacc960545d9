using Dft.Numerics.FiniteElements.Mesh;
using MathNet.Numerics.Interpolation;

namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>
/// A function of the distance r from an atom, which is zero beyond a radius. It is held as a cubic spline
/// with equally spaced knots in √r, so that the knots crowd near the nucleus, where functions vary fastest.
/// </summary>
internal sealed class RadialFunction
{
    private const int Intervals = 1200;

    /// <summary>A smaller r is raised to this, since the derivative of √r is infinite at zero.</summary>
    private const double LeastRadius = 1e-14;

    /// <summary>The points of Gauss's rule on each interval, for integrals.</summary>
    private const int GaussPoints = 5;

    /// <summary>The spacing of the knots in √r.</summary>
    private readonly double step;

    private readonly Cubic[] cubics = new Cubic[Intervals];

    public RadialFunction(double radius, Func<double, double> function)
    {
        Radius = radius;
        step = Math.Sqrt(radius) / Intervals;

        // The spline's variable is √r / step, so that the knots are the whole numbers.
        var knots = new double[Intervals + 1];
        var values = new double[Intervals + 1];
        for (int i = 0; i <= Intervals; i++)
        {
            knots[i] = i;
            values[i] = function(Math.Pow(i * step, 2));
        }

        // A function with a finite slope in r has no slope in √r at the origin.
        var spline = FitSpline(knots, values, SplineBoundaryCondition.FirstDerivative);
        double[] slopes = Array.ConvertAll(knots, spline.Differentiate);
        for (int i = 0; i < Intervals; i++)
            cubics[i] = Cubic.Hermite(values[i], slopes[i], values[i + 1], slopes[i + 1]);
    }

    /// <summary>The function is zero from here on.</summary>
    public double Radius { get; }

    public double this[double r] => At(r).Value;

    /// <summary>The function that interpolates a table of values at r = 0, step, 2 step and so on.</summary>
    public static RadialFunction FromTable(double step, IReadOnlyList<double> values)
    {
        double[] radii = [.. Enumerable.Range(0, values.Count).Select(i => i * step)];
        var spline = FitSpline(radii, [.. values], SplineBoundaryCondition.ParabolicallyTerminated);
        return new RadialFunction(step * (values.Count - 1), spline.Interpolate);
    }

    /// <summary>The value, and the first two derivatives by r.</summary>
    public (double Value, double Slope, double Curvature) At(double r)
    {
        if (r >= Radius)
            return default;

        double root = Math.Sqrt(Math.Max(r, LeastRadius));
        double position = root / step;
        int interval = Math.Min((int)position, Intervals - 1);
        double t = position - interval;
        var (a, b, c, d) = cubics[interval];

        // The chain rule, with dt/dr = 1 / (2 √r step) and d²t/dr² = −(dt/dr) / 2r.
        double dtdr = 1 / (2 * root * step);
        double value = a + t * (b + t * (c + t * d));
        double slope = (b + t * (2 * c + 3 * d * t)) * dtdr;
        double curvature = (2 * c + 6 * d * t) * dtdr * dtdr - slope / (2 * root * root);
        return (value, slope, curvature);
    }

    /// <summary>∫ s<sup>power</sup> f(s) ds from r to infinity, as a function of r.</summary>
    public RadialFunction IntegralBeyond(int power)
    {
        // The variable of integration is √s, so ds = 2 √s d√s.
        double Integrand(double root) => 2 * Math.Pow(root, 2 * power + 1) * this[root * root];

        var rule = LineRule.Gauss(GaussPoints);
        var beyondKnot = new double[Intervals + 1];
        for (int i = Intervals - 1; i >= 0; i--)
            beyondKnot[i] = beyondKnot[i + 1] + rule.Integrate(Integrand, i * step, (i + 1) * step);

        // The new function has the same knots as this one, and is sampled only there.
        return new RadialFunction(Radius, r => beyondKnot[(int)Math.Round(Math.Sqrt(r) / step)]);
    }

    /// <summary>∫ r<sup>power</sup> f(r) dr from zero to infinity.</summary>
    public double Moment(int power) => IntegralBeyond(power)[0];

    /// <summary>A cubic spline with no curvature at the outer end.</summary>
    private static CubicSpline FitSpline(double[] knots, double[] values, SplineBoundaryCondition atOrigin)
    {
        var atOuterEnd = SplineBoundaryCondition.Natural;
        return CubicSpline.InterpolateBoundariesSorted(knots, values, atOrigin, 0, atOuterEnd, 0);
    }

    /// <summary>A + Bt + Ct² + Dt³, where t runs from 0 to 1 across an interval.</summary>
    private readonly record struct Cubic(double A, double B, double C, double D)
    {
        /// <summary>The cubic with the given values and slopes at its two ends.</summary>
        public static Cubic Hermite(double start, double startSlope, double end, double endSlope)
        {
            double quadratic = 3 * (end - start) - 2 * startSlope - endSlope;
            double cubic = 2 * (start - end) + startSlope + endSlope;
            return new Cubic(start, startSlope, quadratic, cubic);
        }
    }
}
