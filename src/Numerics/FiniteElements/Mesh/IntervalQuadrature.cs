using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>A rule laid on one interval of an axis, with the matrices that take the interval's nodal values to its points.</summary>
internal sealed class IntervalQuadrature
{
    public IntervalQuadrature(MeshAxis axis, int interval, LineRule rule)
    {
        Rule = rule;
        double length = axis.Length(interval);
        Points = Array.ConvertAll(rule.Points, point => axis.Breaks[interval] + length * point);
        Weights = Fields.Scale(rule.Weights, length * axis.Measure);
        Nodes = [.. Enumerable.Range(0, axis.Order + 1).Select(local => axis.Node(interval, local))];
        var values = Matrix<double>.Build.Dense(Points.Length, axis.Order + 1, (q, i) => axis.Reference.Lagrange(i, rule.Points[q]).Value);
        var slopes = Matrix<double>.Build.Dense(Points.Length, axis.Order + 1, (q, i) => axis.Reference.Lagrange(i, rule.Points[q]).Slope / length);
        (Values, Slopes, ValuesBack, SlopesBack) = (new(values), new(slopes), new(values.Transpose()), new(slopes.Transpose()));
        AreNodes = rule.Points.SequenceEqual(axis.Reference.Points);
    }

    public LineRule Rule { get; }

    public double[] Points { get; }

    public double[] Weights { get; }

    public int[] Nodes { get; }

    public bool AreNodes { get; }

    public LineOperator Values { get; }

    public LineOperator Slopes { get; }

    public LineOperator ValuesBack { get; }

    public LineOperator SlopesBack { get; }
}
