using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>
/// One axis of a mesh: a row of intervals, each with Lagrange polynomials on its Gauss-Lobatto-Legendre nodes
/// (the paper, §4.1). Neighbouring intervals share a node. Nᵢ is the piecewise polynomial that is one at
/// node i and zero at the others.
/// <para>
/// The axis's modes m solve K m = λ M m, for the stiffness matrix K and the mass matrix M. The products of
/// three axes' modes are an orthonormal basis of the mesh's functions, which diagonalises the Laplacian of a
/// rectangular cell (docs/finite-elements.md, "The method").
/// </para>
/// </summary>
internal sealed class MeshAxis
{
    /// <param name="breaks">The ends of the intervals, in bohr.</param>
    /// <param name="order">The polynomials' degree.</param>
    /// <param name="periodic">Whether the last node is the first. If not, the modes vanish at both.</param>
    /// <param name="massRule">The rule for the matrices' integrals. Lobatto's makes M diagonal.</param>
    /// <param name="measure">A factor on every integral: this axis's share of a skew cell's Jacobian.</param>
    public MeshAxis(double[] breaks, int order, bool periodic, LineRule massRule, double measure = 1)
    {
        Breaks = breaks;
        Order = order;
        Periodic = periodic;
        Measure = measure;
        Reference = LineRule.Lobatto(order);
        Mass = Assemble(massRule, (left, right, length) => length * left.Value * right.Value);
        Stiffness = Assemble(massRule, (left, right, length) => left.Slope * right.Slope / length);

        var (eigenvalues, modes) = FindModes();
        Eigenvalues = eigenvalues;
        ToNodes = new LineOperator(modes);
        ToModes = new LineOperator(modes.Transpose());

        var nodalDerivative = Assemble(massRule, (left, right, _) => left.Value * right.Slope);
        Derivative = new LineOperator(modes.TransposeThisAndMultiply(nodalDerivative) * modes);
    }

    /// <summary>
    /// The integrand of a matrix element, from two polynomials at a point of the unit interval and the length
    /// of the true interval.
    /// </summary>
    private delegate double Integrand(
        (double Value, double Slope) left,
        (double Value, double Slope) right,
        double length
    );

    /// <summary>The ends of the intervals, in bohr.</summary>
    public double[] Breaks { get; }

    /// <summary>The polynomials' degree.</summary>
    public int Order { get; }

    public bool Periodic { get; }

    /// <summary>The factor on every integral along this axis. It is one in a rectangular cell.</summary>
    public double Measure { get; }

    /// <summary>The nodes of one interval, scaled to unit length, with their Lobatto weights.</summary>
    public LineRule Reference { get; }

    /// <summary>The number of intervals.</summary>
    public int Intervals => Breaks.Length - 1;

    /// <summary>The number of distinct nodes.</summary>
    public int Nodes => Intervals * Order + (Periodic ? 0 : 1);

    /// <summary>Mᵢⱼ = ∫ Nᵢ Nⱼ.</summary>
    public Matrix<double> Mass { get; }

    /// <summary>Kᵢⱼ = ∫ N′ᵢ N′ⱼ.</summary>
    public Matrix<double> Stiffness { get; }

    /// <summary>The modes' λ, ascending.</summary>
    public double[] Eigenvalues { get; }

    /// <summary>From the modes' coefficients to values at the nodes.</summary>
    public LineOperator ToNodes { get; }

    /// <summary>Its transpose: from integrals against the Nᵢ to integrals against the modes.</summary>
    public LineOperator ToModes { get; }

    /// <summary>The derivative between modes, ⟨m|∂|m′⟩, which is antisymmetric.</summary>
    public LineOperator Derivative { get; }

    public double Length(int interval) => Breaks[interval + 1] - Breaks[interval];

    /// <summary>The number along the axis of an interval's own node, from 0 to the order.</summary>
    public int Node(int interval, int local) => (interval * Order + local) % Nodes;

    /// <summary>A node's coordinate, in bohr.</summary>
    public double Position(int node)
    {
        var (interval, local) = Math.DivRem(node, Order);
        if (interval == Intervals)
            return Breaks[^1];

        return Breaks[interval] + Length(interval) * Reference.Points[local];
    }

    /// <summary>The matrix that takes values at the nodes to values at some points.</summary>
    public Matrix<double> Interpolation(IReadOnlyList<double> points)
    {
        var matrix = Matrix<double>.Build.Dense(points.Count, Nodes);
        for (int row = 0; row < points.Count; row++)
        {
            double position = BringInside(points[row]);
            int breaksBelow = Breaks.Count(end => end <= position);
            int interval = Math.Clamp(breaksBelow - 1, 0, Intervals - 1);
            double fraction = (position - Breaks[interval]) / Length(interval);
            for (int local = 0; local <= Order; local++)
                matrix[row, Node(interval, local)] += Reference.Lagrange(local, fraction).Value;
        }

        return matrix;
    }

    /// <summary>A point beyond the ends becomes its periodic image, or else the nearer end.</summary>
    private double BringInside(double position)
    {
        if (!Periodic)
            return Math.Clamp(position, Breaks[0], Breaks[^1]);

        double period = Breaks[^1] - Breaks[0];
        return position - period * Math.Floor((position - Breaks[0]) / period);
    }

    /// <summary>The matrix of an integral between every two Nᵢ, summed over the intervals.</summary>
    private Matrix<double> Assemble(LineRule rule, Integrand integrand)
    {
        var matrix = Matrix<double>.Build.Dense(Nodes, Nodes);
        var terms = new Int3(Order + 1, Order + 1, rule.Points.Length);
        foreach (var (i, j, point) in terms.Points())
        {
            var left = Reference.Lagrange(i, rule.Points[point]);
            var right = Reference.Lagrange(j, rule.Points[point]);
            double weight = Measure * rule.Weights[point];
            for (int interval = 0; interval < Intervals; interval++)
            {
                double term = weight * integrand(left, right, Length(interval));
                matrix[Node(interval, i), Node(interval, j)] += term;
            }
        }

        return matrix;
    }

    /// <summary>Solves K m = λ M m. Each column of the matrix is a mode's values at the nodes.</summary>
    private (double[] Eigenvalues, Matrix<double> Modes) FindModes()
    {
        // Unless the axis is periodic, its two end nodes are held at zero.
        int firstFree = Periodic ? 0 : 1;
        int count = Periodic ? Nodes : Nodes - 2;
        var mass = Mass.SubMatrix(firstFree, count, firstFree, count);
        var stiffness = Stiffness.SubMatrix(firstFree, count, firstFree, count);

        // The inverse problem M v = μ (K + M) v, with μ = 1 / (λ + 1), is solved instead: on a steeply graded
        // axis it keeps the digits of the lowest modes. Its solutions come in reverse order, with vᵀ M v = μ.
        var (inverses, vectors) = DenseAlgebra.Eigenpairs(mass, stiffness + mass);
        var eigenvalues = new double[count];
        var modes = Matrix<double>.Build.Dense(Nodes, count);
        for (int mode = 0; mode < count; mode++)
        {
            int solution = count - 1 - mode;
            bool isConstant = Periodic && mode == 0;
            eigenvalues[mode] = isConstant ? 0 : 1 / inverses[solution] - 1;

            double norm = Math.Sqrt(inverses[solution]);
            for (int row = 0; row < count; row++)
                modes[firstFree + row, mode] = vectors[row, solution] / norm;
        }

        return (eigenvalues, modes);
    }
}
