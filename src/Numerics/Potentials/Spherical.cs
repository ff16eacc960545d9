using MathNet.Numerics;

namespace Dft.Numerics.Potentials;

/// <summary>Spherical Bessel functions, and the real solid harmonics rˡ Yₗₘ as polynomials.</summary>
internal static class Spherical
{
    public const int LargestAngularMomentum = 3;

    private static readonly (double Factor, string Axes)[][] Harmonics = [.. ((double, string)[][])
        [
            [(1, "")],
            [(1, "x")], [(1, "y")], [(1, "z")],
            [(1, "xy")], [(1, "yz")], [(1, "xz")], [(1, "xx"), (-1, "yy")], [(2, "zz"), (-1, "xx"), (-1, "yy")],
            [(1, "xyz")], [(3, "xxy"), (-1, "yyy")], [(1, "xxx"), (-3, "xyy")], [(1, "xxz"), (-1, "yyz")],
            [(4, "yzz"), (-1, "xxy"), (-1, "yyy")], [(4, "xzz"), (-1, "xxx"), (-1, "xyy")], [(2, "zzz"), (-3, "xxz"), (-3, "yyz")],
        ]];

    private static readonly double[] Norms = Array.ConvertAll(Harmonics, terms => Math.Sqrt(terms.Sum(a => terms.Sum(b => a.Factor * b.Factor * OverSphere(a.Axes + b.Axes)))));

    /// <summary>jₗ(x). MathNet's goes through the cylindrical function, which is a hundred times slower.</summary>
    public static double Bessel(int l, double x)
    {
        if (x < 1)
        {
            double term = 1, sum = 0;
            for (int k = 1; k <= l; k++) term *= x / (2 * k + 1);
            for (int k = 1; k <= 9; k++) (sum, term) = (sum + term, -term * x * x / (2 * k * (2 * (k + l) + 1)));
            return sum;
        }

        var (current, previous) = Math.SinCos(x);
        for (int k = 0; k < l; k++) (previous, current) = (current, (2 * k + 1) / x * current - previous);
        return current / x;
    }

    /// <summary>rˡ Yₗₘ and its gradient, for m from 0 to 2l.</summary>
    public static (double Value, Vec3 Gradient) Harmonic(int l, int m, Vec3 position)
    {
        (double value, Vec3 gradient) = (0, default);
        foreach (var (factor, axes) in Harmonics[l * l + m])
        {
            (double product, Vec3 slope) = (factor / Norms[l * l + m], default);
            foreach (char axis in axes) (product, slope) = (product * position[axis - 'x'], position[axis - 'x'] * slope + product * Mat3.Identity[axis - 'x']);
            (value, gradient) = (value + product, gradient + slope);
        }

        return (value, gradient);
    }

    /// <summary>The integral of a monomial with even powers over the unit sphere.</summary>
    private static double OverSphere(string axes) =>
        2 * "xyz".Aggregate(1.0, (product, axis) => product * SpecialFunctions.Gamma((axes.Count(other => other == axis) + 1) / 2.0)) / SpecialFunctions.Gamma((axes.Length + 3) / 2.0);
}
