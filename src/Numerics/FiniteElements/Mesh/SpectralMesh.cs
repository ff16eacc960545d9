using System.Runtime.CompilerServices;

namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>
/// A mesh of spectral hexahedra (the paper, §4.1), made as the product of three axes along a cell's vectors.
/// The point with the coordinates ξ along the axes, in bohr, is at ξ · <see cref="Directions"/>, and ∂ₐ means
/// ∂/∂ξₐ. A function is held either as its values at the nodes, or as its coefficients on the mesh's modes,
/// which are the products of the modes of each <see cref="MeshAxis"/>.
/// </summary>
internal sealed class SpectralMesh
{
    /// <summary>A metric this near to the identity is that of a rectangular cell, up to rounding.</summary>
    private const double RectangularTolerance = 1e-13;

    /// <param name="cell">The cell's vectors.</param>
    /// <param name="breaks">The faces of the elements along each vector, in units of that vector.</param>
    /// <param name="order">The polynomials' degree.</param>
    /// <param name="periodic">
    /// Whether the mesh spans one cell of a crystal. If not, orbitals vanish on its surface.
    /// </param>
    /// <param name="diagonalMass">Whether integrals are taken on the nodes. If not, they are exact.</param>
    public SpectralMesh(
        Mat3 cell,
        IReadOnlyList<IReadOnlyList<double>> breaks,
        int order,
        bool periodic,
        bool diagonalMass
    )
    {
        Cell = cell;
        Order = order;
        Periodic = periodic;
        HasDiagonalMass = diagonalMass;
        PlainRule = diagonalMass ? LineRule.Lobatto(order) : LineRule.Gauss(order + 2);

        Directions = new Mat3(cell.A.Unit, cell.B.Unit, cell.C.Unit);
        Dual = Directions.Dual;
        Metric = Directions.Dual * Directions.Inverse;
        IsSkew = (Metric - Mat3.Identity).MaxAbs > RectangularTolerance;

        // The three axes take equal shares of the Jacobian from ξ to Cartesian space.
        double measure = Math.Cbrt(Math.Abs(Directions.Determinant));
        MeshAxis BuildAxis(int axis)
        {
            double length = cell[axis].Length;
            double[] breaksInBohr = [.. breaks[axis].Select(fraction => fraction * length)];
            return new MeshAxis(breaksInBohr, order, periodic, PlainRule, measure);
        }

        Axes = Threads.Map(3, BuildAxis);
        Elements = Int3.Of(axis => Axes[axis].Intervals);
        Nodes = Int3.Of(axis => Axes[axis].Nodes);
        Modes = Int3.Of(axis => Axes[axis].Eigenvalues.Length);
    }

    public Mat3 Cell { get; }

    /// <summary>The unit vectors along the axes, as rows.</summary>
    public Mat3 Directions { get; }

    /// <summary>The dual basis of the directions. A Cartesian gradient is ∂/∂ξ · Dual.</summary>
    public Mat3 Dual { get; }

    /// <summary>The metric gᵃᵇ, with which |∇f|² = Σ gᵃᵇ ∂ₐf ∂ᵦf.</summary>
    public Mat3 Metric { get; }

    /// <summary>Whether some two axes are not at right angles.</summary>
    public bool IsSkew { get; }

    /// <summary>The polynomials' degree.</summary>
    public int Order { get; }

    public bool Periodic { get; }

    public bool HasDiagonalMass { get; }

    /// <summary>The quadrature rule along each edge of an element that is far from any nucleus.</summary>
    public LineRule PlainRule { get; }

    public IReadOnlyList<MeshAxis> Axes { get; }

    /// <summary>The number of elements along each axis.</summary>
    public Int3 Elements { get; }

    /// <summary>The number of nodes along each axis.</summary>
    public Int3 Nodes { get; }

    /// <summary>The number of modes along each axis.</summary>
    public Int3 Modes { get; }

    public int NodeCount => (int)Nodes.Product;

    /// <summary>The number of modes, which is the number of unknowns of an orbital.</summary>
    public int Size => (int)Modes.Product;

    /// <summary>
    /// The metric is at most this factor times its own diagonal. By Gershgorin's theorem, the factor is the
    /// largest over the rows a of Σᵦ |gᵃᵇ| / √(gᵃᵃ gᵇᵇ).
    /// </summary>
    public double Skewness => Enumerable.Range(0, 3).Max(ScaledMetricRowSum);

    /// <summary>From the modes' coefficients to values at the nodes.</summary>
    public void Synthesise(Complex4[] modes, Complex4[] nodes)
    {
        LineOperator.Product(Axes[0].ToNodes, Axes[1].ToNodes, Axes[2].ToNodes, modes, nodes);
    }

    /// <summary>
    /// From a function's loads, which are its integrals against the nodes' polynomials, to the coefficients
    /// of its projection on the modes.
    /// </summary>
    public void Analyse(Complex4[] loads, Complex4[] modes)
    {
        LineOperator.Product(Axes[0].ToModes, Axes[1].ToModes, Axes[2].ToModes, loads, modes);
    }

    /// <summary>
    /// The diagonal of the kinetic operator ½ |∇ + ik|² on the modes: ½ (Σ gᵃᵃ λₐ + k²), where λₐ is the
    /// mode's eigenvalue along axis a.
    /// </summary>
    public double[] Kinetic(Vec3 k)
    {
        var energies = new double[Size];
        int mode = 0;
        foreach (double x in Axes[0].Eigenvalues)
        {
            foreach (double y in Axes[1].Eigenvalues)
            {
                foreach (double z in Axes[2].Eigenvalues)
                {
                    energies[mode] = (Metric.A.X * x + Metric.B.Y * y + Metric.C.Z * z + k.LengthSquared) / 2;
                    mode++;
                }
            }
        }

        return energies;
    }

    /// <summary>
    /// Applies the part of the kinetic operator that <see cref="Kinetic"/> leaves out, and adds it to a
    /// result. That part is −i Σ kᵃ ∂ₐ − Σ gᵃᵇ ∂ₐ∂ᵦ, where the second sum is over a &lt; b.
    /// </summary>
    /// <param name="k">The Cartesian wavevector.</param>
    /// <param name="x">The coefficients on the modes of the function that the operator acts on.</param>
    /// <param name="result">The coefficients to add to.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddKineticCoupling(Vec3 k, Complex4[] x, Complex4[] result)
    {
        if (k == default && !IsSkew)
            return;

        int size = Size;
        var (k1, k2, k3) = k * Dual.Transpose;
        double g12 = Metric.A.Y;
        double g13 = Metric.A.Z;
        double g23 = Metric.B.Z;

        using var firstScratch = new PooledArray(size);
        using var secondScratch = new PooledArray(size);
        var first = firstScratch.Values;
        var second = secondScratch.Values;
        Axes[1].Derivative.Along(1, Modes, x, first);
        Axes[2].Derivative.Along(2, Modes, x, second);

        // The terms are grouped so that four derivatives suffice:
        //     −i (k2 ∂₂ + k3 ∂₃) x  +  ∂₁ (−g12 ∂₂ − g13 ∂₃ − i k1) x  +  ∂₂ (−g23 ∂₃) x.
        // The two scratch arrays come in holding ∂₂x and ∂₃x, and leave holding what ∂₁ and ∂₂ act on.
        for (int i = 0; i < size; i++)
        {
            Complex4 slope2 = first[i];
            Complex4 slope3 = second[i];
            result[i] = result[i].MinusI((k2 * slope2).Plus(k3, slope3));
            first[i] = (-g12 * slope2).Plus(-g13, slope3).MinusI(k1 * x[i]);
            second[i] = -g23 * slope3;
        }

        Axes[0].Derivative.Along(0, Modes, first, result, add: true);
        if (IsSkew)
            Axes[1].Derivative.Along(1, Modes, second, result, add: true);
    }

    private double ScaledMetricRowSum(int a)
    {
        double sum = 0;
        for (int b = 0; b < 3; b++)
            sum += Math.Abs(Metric[a][b]) / Math.Sqrt(Metric[a][a] * Metric[b][b]);

        return sum;
    }
}
