using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>
/// One axis of a mesh: intervals with Lagrange polynomials on Gauss-Lobatto-Legendre nodes. Its modes solve K m = λ M m, for
/// the stiffness K and the mass M. Their products are an orthonormal basis of the mesh's functions, which diagonalises
/// the Laplacian of a rectangular cell.
/// </summary>
internal sealed class MeshAxis
{
    /// <param name="breaks">The ends of the intervals, in bohr.</param>
    /// <param name="order">The polynomials' degree.</param>
    /// <param name="periodic">Whether the last node is the first. If not, the modes vanish at both.</param>
    /// <param name="massRule">What integrates the mass. Lobatto's rule makes it diagonal.</param>
    /// <param name="measure">A factor on every integral: this axis's share of the Jacobian of a skew cell.</param>
    public MeshAxis(double[] breaks, int order, bool periodic, LineRule massRule, double measure = 1)
    {
        (Breaks, Order, Periodic, Measure, Reference) = (breaks, order, periodic, measure, LineRule.Lobatto(order));
        Mass = Assemble(massRule, (a, b, length) => length * a.Value * b.Value);
        Stiffness = Assemble(massRule, (a, b, length) => a.Slope * b.Slope / length);
        var (first, count) = periodic ? (0, Nodes) : (1, Nodes - 2);

        // The inverse problem is solved: on a steeply graded axis it keeps the digits of the lowest modes.
        var (mass, stiffness) = (Mass.SubMatrix(first, count, first, count), Stiffness.SubMatrix(first, count, first, count));
        var (inverses, vectors) = DenseAlgebra.Eigenpairs(mass, stiffness + mass);
        var modes = Matrix<double>.Build.Dense(Nodes, count);
        modes.SetSubMatrix(first, 0, vectors.MapIndexed((row, mode, _) => vectors[row, count - 1 - mode] / Math.Sqrt(inverses[count - 1 - mode]), Zeros.Include));
        Eigenvalues = [.. inverses.Reverse().Select((inverse, mode) => periodic && mode == 0 ? 0 : 1 / inverse - 1)];
        (ToNodes, ToModes) = (new(modes), new(modes.Transpose()));
        Derivative = new(modes.TransposeThisAndMultiply(Assemble(massRule, (a, b, _) => a.Value * b.Slope)) * modes);
    }

    public double[] Breaks { get; }

    public int Order { get; }

    public bool Periodic { get; }

    public double Measure { get; }

    /// <summary>The nodes of one interval.</summary>
    public LineRule Reference { get; }

    public int Intervals => Breaks.Length - 1;

    public int Nodes => Intervals * Order + (Periodic ? 0 : 1);

    public Matrix<double> Mass { get; }

    public Matrix<double> Stiffness { get; }

    /// <summary>The λ, ascending.</summary>
    public double[] Eigenvalues { get; }

    /// <summary>From the modes' coefficients to values at the nodes.</summary>
    public LineOperator ToNodes { get; }

    /// <summary>Its transpose: from integrals against the nodes' polynomials to those against the modes.</summary>
    public LineOperator ToModes { get; }

    /// <summary>⟨m|∂|m′⟩, which is antisymmetric.</summary>
    public LineOperator Derivative { get; }

    public double Length(int interval) => Breaks[interval + 1] - Breaks[interval];

    public int Node(int interval, int local) => (interval * Order + local) % Nodes;

    public double Position(int node) => node == Intervals * Order ? Breaks[^1] : Breaks[node / Order] + Length(node / Order) * Reference.Points[node % Order];

    /// <summary>From values at the nodes to those at some points.</summary>
    public Matrix<double> Interpolation(IReadOnlyList<double> points)
    {
        var matrix = Matrix<double>.Build.Dense(points.Count, Nodes);
        foreach (var (row, point) in points.Index())
        {
            double period = Breaks[^1] - Breaks[0], at = Periodic ? point - period * Math.Floor((point - Breaks[0]) / period) : Math.Clamp(point, Breaks[0], Breaks[^1]);
            int interval = Math.Clamp(Breaks.Count(end => end <= at) - 1, 0, Intervals - 1);
            for (int i = 0; i <= Order; i++) matrix[row, Node(interval, i)] += Reference.Lagrange(i, (at - Breaks[interval]) / Length(interval)).Value;
        }

        return matrix;
    }

    private Matrix<double> Assemble(LineRule rule, Func<(double Value, double Slope), (double Value, double Slope), double, double> integrand)
    {
        var matrix = Matrix<double>.Build.Dense(Nodes, Nodes);
        foreach (var (i, j, q) in new Int3(Order + 1, Order + 1, rule.Points.Length).Points())
        {
            var (a, b) = (Reference.Lagrange(i, rule.Points[q]), Reference.Lagrange(j, rule.Points[q]));
            for (int interval = 0; interval < Intervals; interval++) matrix[Node(interval, i), Node(interval, j)] += Measure * rule.Weights[q] * integrand(a, b, Length(interval));
        }

        return matrix;
    }
}
