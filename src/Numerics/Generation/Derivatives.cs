using MathNet.Numerics;

namespace Dft.Numerics.Generation;

/// <summary>What a smooth function must match where it joins one of the atom's.</summary>
internal static class Derivatives
{
    /// <summary>The value and three derivatives. A projector then has no kink at its edge.</summary>
    public const int Matched = 4;

    /// <summary>A function is sampled this many bohr to each side, which averages out its knots.</summary>
    private const double HalfWindow = 0.15;

    private const int Samples = 61;
    private const int Degree = 8;

    /// <summary>Those of a numerical function, from a polynomial that is fitted to it nearby.</summary>
    public static double[] Of(Func<double, double> function, double radius)
    {
        double[] offsets = Generate.LinearSpaced(Samples, -1, 1);
        double[] values = Array.ConvertAll(offsets, offset => function(radius + HalfWindow * offset));
        double[] taylor = Fit.Polynomial(offsets, values, Degree);
        double Derivative(int n) => SpecialFunctions.Factorial(n) * taylor[n] / Math.Pow(HalfWindow, n);

        return [.. Enumerable.Range(0, Matched).Select(Derivative)];
    }

    public static double[] Of(Polynomial polynomial, double radius)
    {
        var derivatives = new double[Matched];
        for (int n = 0; n < Matched; n++)
        {
            derivatives[n] = polynomial.Evaluate(radius);
            polynomial = polynomial.Differentiate();
        }

        return derivatives;
    }
}
