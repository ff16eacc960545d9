using MathNet.Numerics.Interpolation;

namespace Dft.Numerics.Potentials;

/// <summary>
/// The Fourier transform v(q) of a spherical function v(r) with a Coulomb tail −Z/r. It is held as
/// s(q) − 4πZ/q², where the short-range part s is smooth, and is interpolated in a table.
/// </summary>
internal sealed class FormFactor
{
    /// <summary>The spacing of the table's wavenumbers, in 1/bohr.</summary>
    public const double TableStep = 0.02;

    public const int TableLength = 2001;

    /// <summary>Past this, the end of the table, the transform is taken to be zero.</summary>
    public const double LargestWavenumber = TableStep * (TableLength - 1);

    private readonly CubicSpline shortRangePart;

    /// <param name="charge">Z, which is zero for a function without a tail.</param>
    /// <param name="table">s(q) at multiples of <see cref="TableStep"/>.</param>
    public FormFactor(double charge, ImmutableArray<double> table)
    {
        Charge = charge;
        Table = table;

        // s is even in q, so its slope at q = 0 is zero.
        double[] wavenumbers = [.. table.Select((_, i) => i * TableStep)];
        shortRangePart = CubicSpline.InterpolateBoundariesSorted(
            wavenumbers,
            [.. table],
            leftBoundaryCondition: SplineBoundaryCondition.FirstDerivative,
            leftBoundary: 0,
            rightBoundaryCondition: SplineBoundaryCondition.Natural,
            rightBoundary: 0
        );
    }

    /// <summary>Z.</summary>
    public double Charge { get; }

    /// <summary>s(q) at multiples of <see cref="TableStep"/>.</summary>
    public ImmutableArray<double> Table { get; }

    /// <summary>The form factor with a given Z and s(q).</summary>
    public static FormFactor FromShortRangePart(double charge, Func<double, double> shortRange)
    {
        var table = Enumerable.Range(0, TableLength).Select(i => shortRange(i * TableStep));
        return new FormFactor(charge, [.. table]);
    }

    /// <summary>Transforms a function in real space, by s(q) = 4π ∫ r (r v + Z) sin(qr)/(qr) dr.</summary>
    /// <param name="charge">Z. Past the last value, v = −Z/r.</param>
    /// <param name="step">The spacing of the radii.</param>
    /// <param name="values">v(r) at r = 0, step, 2·step, …. The value at r = 0 does not count.</param>
    public static FormFactor FromRadialTable(double charge, double step, IReadOnlyList<double> values)
    {
        var integrand = new double[values.Count];
        for (int i = 0; i < integrand.Length; i++)
        {
            double r = i * step;
            double trapeziumWeight = i == integrand.Length - 1 ? 0.5 : 1;
            integrand[i] = r * (r * values[i] + charge) * trapeziumWeight;
        }

        double ShortRangePart(double q)
        {
            // The trapezium rule, plus Euler and Maclaurin's end term for the slope Z at the origin.
            double sum = charge * step / 12;
            for (int i = 1; i < integrand.Length; i++)
            {
                double phase = q * i * step;
                double sinc = q == 0 ? 1 : Math.Sin(phase) / phase;
                sum += integrand[i] * sinc;
            }

            return 4 * Math.PI * step * sum;
        }

        return FromShortRangePart(charge, ShortRangePart);
    }

    /// <summary>
    /// v(q). At q = 0 it gives α = ∫ (v + Z/r) d³r, because the Coulomb terms cancel in a neutral crystal.
    /// </summary>
    public double At(double q)
    {
        if (q == 0)
            return Table[0];
        if (q > LargestWavenumber)
            return 0;
        return shortRangePart.Interpolate(q) - 4 * Math.PI * Charge / (q * q);
    }

    /// <summary>dv/dq, for q > 0.</summary>
    public double Slope(double q)
    {
        if (q > LargestWavenumber)
            return 0;
        return shortRangePart.Differentiate(q) + 8 * Math.PI * Charge / (q * q * q);
    }
}
