using MathNet.Numerics.Interpolation;

namespace Dft.Numerics.Potentials;

/// <summary>A species and its local pseudopotential, held in Fourier space as v(q) = s(q) − 4πZ/q².</summary>
internal sealed class Ion
{
    public const double TableStep = 0.02;
    public const int TableLength = 2001;
    public const double LargestWavenumber = TableStep * (TableLength - 1);

    private readonly CubicSpline spline;

    /// <param name="symbol">The chemical symbol.</param>
    /// <param name="valence">Z, the ion's charge.</param>
    /// <param name="table">s(q) at multiples of <see cref="TableStep"/>.</param>
    public Ion(string symbol, double valence, ImmutableArray<double> table)
    {
        (Symbol, Valence, Table) = (symbol, valence, table);
        spline = CubicSpline.InterpolateBoundariesSorted(
            [.. table.Select((_, i) => i * TableStep)], [.. table], SplineBoundaryCondition.FirstDerivative, 0, SplineBoundaryCondition.Natural, 0);
    }

    public string Symbol { get; }

    public double Valence { get; }

    public ImmutableArray<double> Table { get; }

    /// <summary>α = ∫ (v + Z/r) d³r, which is all that a neutral crystal keeps of v at q = 0.</summary>
    public double CoreIntegral => Table[0];

    public static Ion FromShortRangePart(string symbol, double valence, Func<double, double> shortRange) =>
        new(symbol, valence, [.. Enumerable.Range(0, TableLength).Select(i => shortRange(i * TableStep))]);

    /// <summary>From v(r) at r = 0, step, 2·step, …, by s(q) = 4π ∫ r (r v + Z) sinc(qr) dr. Past the table v = −Z/r.</summary>
    public static Ion FromRadialTable(string symbol, double valence, double step, IReadOnlyList<double> potential)
    {
        double[] integrand = [.. potential.Select((v, i) => i * step * (i * step * v + valence) * (i == potential.Count - 1 ? 0.5 : 1))];
        return FromShortRangePart(symbol, valence, q =>
        {
            // The trapezium rule, plus Euler and Maclaurin's end term for the slope Z at the origin.
            double sum = valence * step / 12;
            for (int i = 1; i < integrand.Length; i++) sum += integrand[i] * (q == 0 ? 1 : Math.Sin(q * i * step) / (q * i * step));
            return 4 * Math.PI * step * sum;
        });
    }

    /// <summary>v(q), for q > 0.</summary>
    public double FormFactor(double q) => q > LargestWavenumber ? 0 : spline.Interpolate(q) - 4 * Math.PI * Valence / (q * q);

    /// <summary>dv/dq, for q > 0.</summary>
    public double FormFactorSlope(double q) => q > LargestWavenumber ? 0 : spline.Differentiate(q) + 8 * Math.PI * Valence / (q * q * q);
}
