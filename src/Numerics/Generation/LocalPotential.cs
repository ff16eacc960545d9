using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.Generation;

/// <summary>
/// The local part of a potential, still screened by the valence electrons. It is the atom's own potential
/// outside a sphere, and inside it the polynomial in r² that joins that smoothly.
/// </summary>
internal sealed class LocalPotential
{
    private readonly Polynomial interior;

    public LocalPotential(Func<double, double> allElectron, double radius)
    {
        AllElectron = allElectron;
        Radius = radius;

        Polynomial[] powers = [.. Enumerable.Range(0, Derivatives.Matched).Select(n => Power(2 * n))];
        var conditions = Matrix<double>.Build.DenseOfColumnArrays(
            powers.Select(power => Derivatives.Of(power, radius))
        );
        var coefficients = conditions.Solve(Vector<double>.Build.Dense(Derivatives.Of(allElectron, radius)));
        interior = powers.Select((power, n) => coefficients[n] * power).Aggregate((sum, term) => sum + term);
    }

    /// <summary>The Kohn-Sham potential of the all-electron atom.</summary>
    public Func<double, double> AllElectron { get; }

    public double Radius { get; }

    public double Screened(double r) => r < Radius ? interior.Evaluate(r) : AllElectron(r);

    private static Polynomial Power(int exponent) => new([.. new double[exponent], 1]);
}
