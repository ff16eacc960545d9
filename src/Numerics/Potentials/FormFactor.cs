using MathNet.Numerics.Interpolation;

namespace Dft.Numerics.Potentials;

/// <summary>The Fourier transform of a spherical function with a Coulomb tail −Z/r, held as s(q) − 4πZ/q².</summary>
internal sealed class FormFactor
{
    public const double TableStep = 0.02;
    public const int TableLength = 2001;
    public const double LargestWavenumber = TableStep * (TableLength - 1);

    private readonly CubicSpline spline;

    /// <param name="charge">Z, which is zero for a function without a tail.</param>
    /// <param name="table">s(q) at multiples of <see cref="TableStep"/>.</param>
    public FormFactor(double charge, ImmutableArray<double> table)
    {
        (Charge, Table) = (charge, table);
        spline = CubicSpline.InterpolateBoundariesSorted(
            [.. table.Select((_, i) => i * TableStep)], [.. table], SplineBoundaryCondition.FirstDerivative, 0, SplineBoundaryCondition.Natural, 0);
    }

    public double Charge { get; }

    public ImmutableArray<double> Table { get; }

    public static FormFactor FromShortRangePart(double charge, Func<double, double> shortRange) =>
        new(charge, [.. Enumerable.Range(0, TableLength).Select(i => shortRange(i * TableStep))]);

    /// <summary>From v(r) at r = 0, step, 2·step, …, by s(q) = 4π ∫ r (r v + Z) sinc(qr) dr. Past the table v = −Z/r.</summary>
    public static FormFactor FromRadialTable(double charge, double step, IReadOnlyList<double> values)
    {
        double[] integrand = [.. values.Select((v, i) => i * step * (i * step * v + charge) * (i == values.Count - 1 ? 0.5 : 1))];
        return FromShortRangePart(charge, q =>
        {
            // The trapezium rule, plus Euler and Maclaurin's end term for the slope Z at the origin.
            double sum = charge * step / 12;
            for (int i = 1; i < integrand.Length; i++) sum += integrand[i] * (q == 0 ? 1 : Math.Sin(q * i * step) / (q * i * step));
            return 4 * Math.PI * step * sum;
        });
    }

    /// <summary>At q = 0 this is α = ∫ (v + Z/r) d³r, which is all that a neutral crystal keeps.</summary>
    public double At(double q) => q == 0 ? Table[0] : q > LargestWavenumber ? 0 : spline.Interpolate(q) - 4 * Math.PI * Charge / (q * q);

    /// <summary>The derivative by q, for q > 0.</summary>
    public double Slope(double q) => q > LargestWavenumber ? 0 : spline.Differentiate(q) + 8 * Math.PI * Charge / (q * q * q);
}
