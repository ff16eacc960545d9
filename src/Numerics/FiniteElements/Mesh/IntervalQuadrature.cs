using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>
/// A quadrature rule laid on one interval of an axis, with the matrices that take a function's values at the
/// interval's nodes to its values and slopes at the rule's points.
/// </summary>
internal sealed class IntervalQuadrature
{
    public IntervalQuadrature(MeshAxis axis, int interval, LineRule rule)
    {
        double start = axis.Breaks[interval];
        double length = axis.Length(interval);
        Rule = rule;
        Points = Array.ConvertAll(rule.Points, point => start + length * point);
        Weights = Fields.Scale(rule.Weights, length * axis.Measure);
        PointsAreNodes = rule.Points.SequenceEqual(axis.Reference.Points);

        Nodes = new int[axis.Order + 1];
        var values = Matrix<double>.Build.Dense(Points.Length, Nodes.Length);
        var slopes = Matrix<double>.Build.Dense(Points.Length, Nodes.Length);
        for (int local = 0; local < Nodes.Length; local++)
        {
            Nodes[local] = axis.Node(interval, local);
            for (int point = 0; point < Points.Length; point++)
            {
                var (value, slope) = axis.Reference.Lagrange(local, rule.Points[point]);
                values[point, local] = value;
                slopes[point, local] = slope / length;
            }
        }

        Values = new LineOperator(values);
        Slopes = new LineOperator(slopes);
        ValuesTransposed = new LineOperator(values.Transpose());
        SlopesTransposed = new LineOperator(slopes.Transpose());
    }

    /// <summary>The rule on the unit interval.</summary>
    public LineRule Rule { get; }

    /// <summary>The points' coordinates along the axis, in bohr.</summary>
    public double[] Points { get; }

    /// <summary>The weights, which include the interval's length and the axis's measure.</summary>
    public double[] Weights { get; }

    /// <summary>The numbers along the axis of the interval's nodes.</summary>
    public int[] Nodes { get; }

    /// <summary>Whether the points are the nodes, so that <see cref="Values"/> is the identity.</summary>
    public bool PointsAreNodes { get; }

    /// <summary>From values at the nodes to values at the points.</summary>
    public LineOperator Values { get; }

    /// <summary>From values at the nodes to derivatives at the points.</summary>
    public LineOperator Slopes { get; }

    public LineOperator ValuesTransposed { get; }

    public LineOperator SlopesTransposed { get; }

    /// <summary>One for each interval of an axis, each with the rule chosen for that interval.</summary>
    public static IntervalQuadrature[] ForEachInterval(MeshAxis axis, Func<int, LineRule> ruleOf)
    {
        var quadratures = new IntervalQuadrature[axis.Intervals];
        for (int interval = 0; interval < quadratures.Length; interval++)
            quadratures[interval] = new IntervalQuadrature(axis, interval, ruleOf(interval));

        return quadratures;
    }
}
