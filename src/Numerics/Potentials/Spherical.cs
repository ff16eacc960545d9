using MathNet.Numerics;

namespace Dft.Numerics.Potentials;

/// <summary>Spherical Bessel functions, and the real solid harmonics rˡ Yₗₘ as polynomials.</summary>
internal static class Spherical
{
    public const int LargestAngularMomentum = 3;

    /// <summary>The number of terms of the power series that gives jₗ(x) for x under 1.</summary>
    private const int SeriesTerms = 9;

    /// <summary>
    /// The solid harmonics before they are normalised. Harmonic m of angular momentum l is entry l² + m.
    /// Each is a list of monomials, in which (3, "xxy") stands for 3x²y.
    /// </summary>
    private static readonly (double Factor, string Axes)[][] Harmonics =
    [
        // l = 0
        [(1, "")],
        // l = 1
        [(1, "x")],
        [(1, "y")],
        [(1, "z")],
        // l = 2
        [(1, "xy")],
        [(1, "yz")],
        [(1, "xz")],
        [(1, "xx"), (-1, "yy")],
        [(2, "zz"), (-1, "xx"), (-1, "yy")],
        // l = 3
        [(1, "xyz")],
        [(3, "xxy"), (-1, "yyy")],
        [(1, "xxx"), (-3, "xyy")],
        [(1, "xxz"), (-1, "yyz")],
        [(4, "yzz"), (-1, "xxy"), (-1, "yyy")],
        [(4, "xzz"), (-1, "xxx"), (-1, "xyy")],
        [(2, "zzz"), (-3, "xxz"), (-3, "yyz")],
    ];

    private static readonly double[] Norms = Array.ConvertAll(Harmonics, NormOnUnitSphere);

    /// <summary>
    /// jₗ(x). MathNet's version goes through the cylindrical function, which is a hundred times slower.
    /// </summary>
    public static double Bessel(int l, double x)
    {
        if (x < 1)
        {
            // The power series xˡ/(2l + 1)!! · (1 − x²/(2(2l + 3)) + …). The recurrence would lose digits.
            double term = 1;
            for (int k = 1; k <= l; k++)
                term *= x / (2 * k + 1);

            double sum = 0;
            for (int k = 1; k <= SeriesTerms; k++)
            {
                sum += term;
                term = -term * x * x / (2 * k * (2 * (k + l) + 1));
            }

            return sum;
        }

        // With uₖ = x jₖ(x), the recurrence uₖ₊₁ = (2k + 1) uₖ/x − uₖ₋₁ starts from u₀ = sin x, u₋₁ = cos x.
        var (current, previous) = Math.SinCos(x);
        for (int k = 0; k < l; k++)
        {
            double next = (2 * k + 1) / x * current - previous;
            previous = current;
            current = next;
        }

        return current / x;
    }

    /// <summary>rˡ Yₗₘ and its gradient, for m from 0 to 2l.</summary>
    public static (double Value, Vec3 Gradient) Harmonic(int l, int m, Vec3 position)
    {
        int index = l * l + m;
        double value = 0;
        Vec3 gradient = default;
        foreach (var (factor, axes) in Harmonics[index])
        {
            // The monomial gains one coordinate at a time, and its gradient follows by the product rule.
            double monomial = factor / Norms[index];
            Vec3 monomialGradient = default;
            foreach (char letter in axes)
            {
                int axis = letter - 'x';
                double coordinate = position[axis];
                monomialGradient = coordinate * monomialGradient + monomial * Mat3.Identity[axis];
                monomial *= coordinate;
            }

            value += monomial;
            gradient += monomialGradient;
        }

        return (value, gradient);
    }

    /// <summary>The root of the integral of a polynomial's square over the unit sphere.</summary>
    private static double NormOnUnitSphere((double Factor, string Axes)[] polynomial)
    {
        double integral = 0;
        foreach (var (factor, axes) in polynomial)
            integral += polynomial.Sum(other => factor * other.Factor * OverUnitSphere(axes + other.Axes));
        return Math.Sqrt(integral);
    }

    /// <summary>
    /// The integral of xᵃ yᵇ zᶜ over the unit sphere, for even powers:
    /// 2 Γ((a + 1)/2) Γ((b + 1)/2) Γ((c + 1)/2) / Γ((a + b + c + 3)/2).
    /// </summary>
    private static double OverUnitSphere(string axes)
    {
        double product = 1;
        foreach (char axis in "xyz")
        {
            int power = axes.Count(letter => letter == axis);
            product *= SpecialFunctions.Gamma((power + 1) / 2.0);
        }

        return 2 * product / SpecialFunctions.Gamma((axes.Length + 3) / 2.0);
    }
}
