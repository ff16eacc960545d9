namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>A quadrature rule on the unit interval: ∫₀¹ f(x) dx ≈ Σ wᵢ f(xᵢ).</summary>
/// <param name="Points">The xᵢ, ascending.</param>
/// <param name="Weights">The wᵢ.</param>
internal sealed record LineRule(double[] Points, double[] Weights)
{
    /// <summary>The steps of Newton's method that polish the first guess at a root.</summary>
    private const int NewtonSteps = 8;

    /// <summary>
    /// The Gauss-Legendre rule of n points, which is exact to degree 2n − 1. On [−1, 1] its points are the
    /// roots of the Legendre polynomial Pₙ, and its weights are 2 / ((1 − x²) P′ₙ(x)²).
    /// </summary>
    public static LineRule Gauss(int n)
    {
        double NewtonStep(double x)
        {
            var (value, slope) = Legendre(n, x);
            return value / slope;
        }

        var roots = new double[n];
        for (int i = 0; i < n; i++)
        {
            double guess = -Math.Cos(Math.PI * (i + 0.75) / (n + 0.5));
            roots[i] = PolishRoot(guess, NewtonStep);
        }

        return OnUnitInterval(roots, x => 2 / ((1 - x * x) * Math.Pow(Legendre(n, x).Slope, 2)));
    }

    /// <summary>
    /// The Gauss-Lobatto-Legendre rule of order p (the paper, §4.1), which has p + 1 points and is exact to
    /// degree 2p − 1. On [−1, 1] its points are the two ends and the roots of P′ₚ, and its weights are
    /// 2 / (p (p + 1) Pₚ(x)²).
    /// </summary>
    public static LineRule Lobatto(int p)
    {
        // The points are the roots of (x² − 1) P′ₚ, whose derivative is p (p + 1) Pₚ by Legendre's equation.
        double NewtonStep(double x)
        {
            var (value, slope) = Legendre(p, x);
            return (x * x - 1) * slope / (p * (p + 1) * value);
        }

        var roots = new double[p + 1];
        for (int i = 0; i <= p; i++)
        {
            double guess = -Math.Cos(Math.PI * i / p);
            roots[i] = PolishRoot(guess, NewtonStep);
        }

        return OnUnitInterval(roots, x => 2 / (p * (p + 1) * Math.Pow(Legendre(p, x).Value, 2)));
    }

    /// <summary>
    /// A rule whose points crowd towards some places, the foci, where the integrand is singular. On each side
    /// of each focus it is Gauss's rule of n points in a variable t, where the distance from the focus goes
    /// as t². In three dimensions that turns 1/r into a function of degree one, whose error falls as n⁻⁸.
    /// The rule is exact to degree n − 1.
    /// </summary>
    public static LineRule Graded(IEnumerable<double> foci, int n)
    {
        double[] sortedFoci = [.. foci.Order()];
        var gauss = Gauss(n);
        List<WeightedPoint> points = [];
        for (int i = 0; i < sortedFoci.Length; i++)
        {
            // Each focus covers the interval up to half-way to its neighbours.
            double focus = sortedFoci[i];
            double start = i == 0 ? 0 : (sortedFoci[i - 1] + focus) / 2;
            double end = i == sortedFoci.Length - 1 ? 1 : (focus + sortedFoci[i + 1]) / 2;
            points.AddRange(gauss.CrowdedTowards(focus, start - focus));
            points.AddRange(gauss.CrowdedTowards(focus, end - focus));
        }

        WeightedPoint[] ascending = [.. points.OrderBy(point => point.Position)];
        double[] positions = Array.ConvertAll(ascending, point => point.Position);
        double[] weights = Array.ConvertAll(ascending, point => point.Weight);
        return new LineRule(positions, weights);
    }

    /// <summary>
    /// The Legendre polynomial Pₙ and its derivative, on [−1, 1]. They follow from the recurrences
    /// k Pₖ = (2k − 1) x Pₖ₋₁ − (k − 1) Pₖ₋₂ and P′ₖ = k Pₖ₋₁ + x P′ₖ₋₁.
    /// </summary>
    public static (double Value, double Slope) Legendre(int n, double x)
    {
        double value = 1;
        double previous = 0;
        double slope = 0;
        for (int k = 1; k <= n; k++)
        {
            double next = ((2 * k - 1) * x * value - (k - 1) * previous) / k;
            slope = k * value + x * slope;
            previous = value;
            value = next;
        }

        return (value, slope);
    }

    /// <summary>
    /// The Lagrange polynomial that is one at a point of this rule and zero at the others, and its
    /// derivative: lᵢ(x) = Π (x − xₘ) / (xᵢ − xₘ) over m ≠ i (the paper, §4.1).
    /// </summary>
    /// <param name="point">i.</param>
    /// <param name="at">x.</param>
    public (double Value, double Slope) Lagrange(int point, double at)
    {
        double value = 1;
        double slope = 0;
        for (int other = 0; other < Points.Length; other++)
        {
            if (other == point)
                continue;

            double numerator = at - Points[other];
            double denominator = Points[point] - Points[other];
            slope = (slope * numerator + value) / denominator;
            value = value * numerator / denominator;
        }

        return (value, slope);
    }

    /// <summary>The integral of a function over any interval, by this rule stretched to fit.</summary>
    public double Integrate(Func<double, double> function, double from, double to)
    {
        double length = to - from;
        double sum = 0;
        for (int i = 0; i < Points.Length; i++)
            sum += Weights[i] * function(from + length * Points[i]);

        return length * sum;
    }

    /// <summary>Moves a rule from [−1, 1] to [0, 1].</summary>
    private static LineRule OnUnitInterval(double[] roots, Func<double, double> weightAt)
    {
        double[] points = Array.ConvertAll(roots, x => (x + 1) / 2);
        double[] weights = Array.ConvertAll(roots, x => weightAt(x) / 2);
        return new LineRule(points, weights);
    }

    /// <summary>Newton's method for a root of f, given the step f/f′.</summary>
    private static double PolishRoot(double guess, Func<double, double> newtonStep)
    {
        double root = guess;
        for (int step = 0; step < NewtonSteps; step++)
            root -= newtonStep(root);

        return root;
    }

    /// <summary>
    /// This rule under the substitution x = focus + span · t². An empty span has no points.
    /// </summary>
    private IEnumerable<WeightedPoint> CrowdedTowards(double focus, double span)
    {
        if (span == 0)
            yield break;

        for (int i = 0; i < Points.Length; i++)
        {
            double t = Points[i];
            double jacobian = 2 * Math.Abs(span) * t;
            yield return new WeightedPoint(focus + span * t * t, jacobian * Weights[i]);
        }
    }

    private readonly record struct WeightedPoint(double Position, double Weight);
}
