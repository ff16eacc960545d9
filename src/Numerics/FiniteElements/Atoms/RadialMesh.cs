using Dft.Numerics.FiniteElements.Mesh;

namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>
/// Spectral elements along the radius of an atom, from the nucleus to a wall. A function R(r) is held as the
/// values of P = rR at the nodes, and P is zero at both ends. Integrals use Lobatto's rule on the nodes.
/// </summary>
internal sealed class RadialMesh
{
    /// <summary>R = P/r is taken at this radius in place of zero.</summary>
    private const double LeastRadius = 1e-9;

    private readonly double[] breaks;
    private readonly int order;
    private readonly LineRule reference;

    /// <param name="breaks">The ends of the intervals, from zero.</param>
    /// <param name="order">The polynomials' degree.</param>
    private RadialMesh(double[] breaks, int order)
    {
        this.breaks = breaks;
        this.order = order;
        reference = LineRule.Lobatto(order);
        Points = [.. Enumerable.Range(0, breaks.Length - 1).SelectMany(PointsOf)];
    }

    /// <summary>
    /// Each interval's own nodes, except the nucleus. A node that two intervals share comes twice, since a
    /// slope differs on its two sides.
    /// </summary>
    public RadialPoint[] Points { get; }

    public int Nodes => (breaks.Length - 1) * order + 1;

    public double Wall => breaks[^1];

    /// <summary>Enough for bound states without relativity. Its intervals are equal in ln(1 + r/a).</summary>
    public static RadialMesh Coarse(int charge)
    {
        const int Intervals = 10;
        const double Wall = 24;
        double a = 0.35 / charge;
        double BreakAt(int i) => a * (Math.Pow(1 + Wall / a, (double)i / Intervals) - 1);

        return new RadialMesh([.. Enumerable.Range(0, Intervals + 1).Select(BreakAt)], order: 9);
    }

    /// <summary>
    /// Resolves relativity's weak singularity at the nucleus, and unbound waves of a few hartree far from it.
    /// The intervals grow geometrically at first, and then approach a fixed length.
    /// </summary>
    public static RadialMesh Fine(int charge)
    {
        const double Growth = 0.7;
        const double LongestInterval = 2;
        const double LeastWall = 28;
        double innerLength = 0.01 / charge;

        List<double> breaks = [0];
        while (breaks[^1] < LeastWall)
        {
            double geometricLength = Growth * (breaks[^1] + innerLength);
            breaks.Add(breaks[^1] + 1 / (1 / geometricLength + 1 / LongestInterval));
        }

        return new RadialMesh([.. breaks], order: 10);
    }

    /// <summary>The part of this mesh up to the first end of an interval beyond a radius.</summary>
    public RadialMesh CutBeyond(double radius) =>
        new(breaks[..(Array.FindIndex(breaks, end => end > radius) + 1)], order);

    /// <summary>The matrix of ∫ (1/2M) (rR′)² dr.</summary>
    /// <param name="mass">M at each point.</param>
    public BandMatrix RadialKineticEnergy(double[] mass)
    {
        var matrix = new BandMatrix(Nodes, order);
        for (int i = 0; i < Points.Length; i++)
        {
            var (_, firstNode, _, weight, slopes) = Points[i];
            for (int row = 0; row < slopes.Length; row++)
            {
                double factor = weight * slopes[row] / (2 * mass[i]);
                matrix.AddToRow(firstNode + row, factor, slopes.AsSpan(row));
            }
        }

        return matrix;
    }

    /// <summary>Factors a matrix for the functions that vanish at the nucleus and at the wall.</summary>
    public BandMatrix.Factors Factor(BandMatrix matrix) => matrix.Factor(first: 1, last: Nodes - 2);

    /// <summary>∫ P Nᵢ dr, for the polynomial Nᵢ of each node.</summary>
    public double[] Weighted(double[] p)
    {
        var weighted = new double[Nodes];
        foreach (var point in Points)
            weighted[point.Node] += point.Weight * p[point.Node];

        return weighted;
    }

    /// <summary>R = P/r.</summary>
    public RadialFunction RadialPart(double[] p)
    {
        double ValueAt(double radius)
        {
            double r = Math.Clamp(radius, LeastRadius, Wall);
            int interval = Array.FindIndex(breaks, end => end >= r) - 1;
            double fraction = (r - breaks[interval]) / (breaks[interval + 1] - breaks[interval]);
            double sum = 0;
            for (int local = 0; local <= order; local++)
                sum += p[interval * order + local] * reference.Lagrange(local, fraction).Value;

            return sum / r;
        }

        return new RadialFunction(Wall, ValueAt);
    }

    private IEnumerable<RadialPoint> PointsOf(int interval)
    {
        double length = breaks[interval + 1] - breaks[interval];
        int firstNode = interval * order;
        for (int local = interval == 0 ? 1 : 0; local <= order; local++)
        {
            double radius = breaks[interval] + length * reference.Points[local];
            var slopes = new double[order + 1];
            for (int other = 0; other <= order; other++)
                slopes[other] = reference.Lagrange(other, reference.Points[local]).Slope / length;

            // rR′ = P′ − P/r.
            slopes[local] -= 1 / radius;
            double weight = length * reference.Weights[local];
            yield return new RadialPoint(firstNode + local, firstNode, radius, weight, slopes);
        }
    }
}

/// <summary>A node of one interval of a <see cref="RadialMesh"/>.</summary>
/// <param name="Node">Its number along the mesh.</param>
/// <param name="FirstNode">That of the interval's first node.</param>
/// <param name="Radius">r.</param>
/// <param name="Weight">Its weight in the interval's integrals.</param>
/// <param name="Slopes">What P at each node of the interval adds to rR′ here.</param>
internal sealed record RadialPoint(int Node, int FirstNode, double Radius, double Weight, double[] Slopes)
{
    /// <summary>rR′.</summary>
    public double Slope(double[] p) => Fields.Dot(Slopes, p.AsSpan(FirstNode));
}
