namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>A quadrature rule on the unit interval.</summary>
internal sealed record LineRule(double[] Points, double[] Weights)
{
    /// <summary>Gauss's, at the roots of Pₙ. It is exact to degree 2n − 1.</summary>
    public static LineRule Gauss(int n)
    {
        double[] roots = [.. Enumerable.Range(0, n).Select(i => Newton(-Math.Cos(Math.PI * (i + 0.75) / (n + 0.5)), x => Legendre(n, x).Value / Legendre(n, x).Slope))];
        return OnUnitInterval(roots, x => 2 / ((1 - x * x) * Math.Pow(Legendre(n, x).Slope, 2)));
    }

    /// <summary>Gauss-Lobatto-Legendre of order p, at the ends and the roots of P′ₚ. It is exact to degree 2p − 1.</summary>
    public static LineRule Lobatto(int p)
    {
        double[] roots = [.. Enumerable.Range(0, p + 1).Select(i =>
            Newton(-Math.Cos(Math.PI * i / p), x => (x * x - 1) * Legendre(p, x).Slope / (p * (p + 1) * Legendre(p, x).Value)))];
        return OnUnitInterval(roots, x => 2 / (p * (p + 1) * Math.Pow(Legendre(p, x).Value, 2)));
    }

    /// <summary>
    /// Gauss's rule in t, where the distance from each focus goes as t². In three dimensions that turns 1/r into a function of
    /// degree one, whose error falls as n⁻⁸. It is exact to degree n − 1.
    /// </summary>
    public static LineRule Graded(IEnumerable<double> foci, int n)
    {
        double[] sorted = [.. foci.Order()];
        var gauss = Gauss(n);
        var nodes = (from i in Enumerable.Range(0, sorted.Length)
                     from end in new[] { i == 0 ? 0 : (sorted[i - 1] + sorted[i]) / 2, i == sorted.Length - 1 ? 1 : (sorted[i] + sorted[i + 1]) / 2 }
                     let span = end - sorted[i]
                     where span != 0
                     from node in gauss.Points.Zip(gauss.Weights)
                     select (Point: sorted[i] + span * node.First * node.First, Weight: 2 * Math.Abs(span) * node.First * node.Second)).OrderBy(node => node.Point).ToArray();
        return new([.. nodes.Select(node => node.Point)], [.. nodes.Select(node => node.Weight)]);
    }

    /// <summary>Pₙ and its derivative, on [−1, 1].</summary>
    public static (double Value, double Slope) Legendre(int n, double x)
    {
        double value = 1, last = 0, slope = 0;
        for (int k = 1; k <= n; k++) (value, last, slope) = (((2 * k - 1) * x * value - (k - 1) * last) / k, value, k * value + x * slope);
        return (value, slope);
    }

    /// <summary>The polynomial that is one at a point of this rule and zero at the others, and its derivative.</summary>
    public (double Value, double Slope) Lagrange(int point, double at)
    {
        double value = 1, slope = 0;
        for (int other = 0; other < Points.Length; other++)
        {
            if (other == point) continue;
            double apart = Points[point] - Points[other];
            (value, slope) = (value * (at - Points[other]) / apart, (slope * (at - Points[other]) + value) / apart);
        }

        return (value, slope);
    }

    public double Integrate(Func<double, double> function, double from, double to) =>
        (to - from) * Points.Zip(Weights, (point, weight) => weight * function(from + (to - from) * point)).Sum();

    private static LineRule OnUnitInterval(double[] roots, Func<double, double> weight) =>
        new(Array.ConvertAll(roots, x => (x + 1) / 2), Array.ConvertAll(roots, x => weight(x) / 2));

    private static double Newton(double start, Func<double, double> step) => Enumerable.Range(0, 8).Aggregate(start, (x, _) => x - step(x));
}
