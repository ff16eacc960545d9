using System.Runtime.CompilerServices;

namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>
/// Spectral hexahedra: the product of three axes along a cell's vectors. A point is ξ · <see cref="Directions"/>, with ξ in bohr.
/// A function is held as its values at the nodes, or as its coefficients on the products of the axes' modes.
/// </summary>
internal sealed class SpectralMesh
{
    /// <param name="cell">The cell's vectors.</param>
    /// <param name="breaks">The faces of the elements along each, in units of it.</param>
    /// <param name="order">The polynomials' degree.</param>
    /// <param name="periodic">Whether the mesh spans one cell of a crystal. If not, orbitals vanish on its surface.</param>
    /// <param name="diagonalMass">Whether integrals are taken on the nodes, or exactly.</param>
    public SpectralMesh(Mat3 cell, IReadOnlyList<IReadOnlyList<double>> breaks, int order, bool periodic, bool diagonalMass)
    {
        (Cell, Directions, Order, Periodic, HasDiagonalMass) = (cell, new(cell.A.Unit, cell.B.Unit, cell.C.Unit), order, periodic, diagonalMass);
        (Dual, Metric) = (Directions.Dual, Directions.Dual * Directions.Inverse);
        PlainRule = diagonalMass ? LineRule.Lobatto(order) : LineRule.Gauss(order + 2);
        Axes = Threads.Map(3, axis => new MeshAxis([.. breaks[axis].Select(end => end * cell[axis].Length)], order, periodic, PlainRule, Math.Cbrt(Math.Abs(Directions.Determinant))));
        (Elements, Nodes, Modes) = (Int3.Of(axis => Axes[axis].Intervals), Int3.Of(axis => Axes[axis].Nodes), Int3.Of(axis => Axes[axis].Eigenvalues.Length));
        IsSkew = (Metric - Mat3.Identity).MaxAbs > 1e-13;
    }

    public Mat3 Cell { get; }

    public Mat3 Directions { get; }

    /// <summary>A Cartesian gradient is ∂/∂ξ · Dual.</summary>
    public Mat3 Dual { get; }

    /// <summary>gᵃᵇ, so that |∇f|² = gᵃᵇ ∂ₐf ∂ᵦf.</summary>
    public Mat3 Metric { get; }

    public bool IsSkew { get; }

    public int Order { get; }

    public bool Periodic { get; }

    public bool HasDiagonalMass { get; }

    /// <summary>The rule along each edge of an element that is far from any nucleus.</summary>
    public LineRule PlainRule { get; }

    public IReadOnlyList<MeshAxis> Axes { get; }

    public Int3 Elements { get; }

    public Int3 Nodes { get; }

    public Int3 Modes { get; }

    public int NodeCount => (int)Nodes.Product;

    /// <summary>The number of unknowns of an orbital.</summary>
    public int Size => (int)Modes.Product;

    /// <summary>gᵃᵇ is at most this times its diagonal, by Gershgorin's theorem.</summary>
    public double Skewness => Enumerable.Range(0, 3).Max(a => Enumerable.Range(0, 3).Sum(b => Math.Abs(Metric[a][b]) / Math.Sqrt(Metric[a][a] * Metric[b][b])));

    /// <summary>From the modes' coefficients to values at the nodes.</summary>
    public void Synthesise(Complex4[] modes, Complex4[] nodes) => LineOperator.Product(Axes[0].ToNodes, Axes[1].ToNodes, Axes[2].ToNodes, modes, nodes);

    /// <summary>From a function's integrals against the nodes' polynomials to the coefficients of its projection.</summary>
    public void Analyse(Complex4[] loads, Complex4[] modes) => LineOperator.Product(Axes[0].ToModes, Axes[1].ToModes, Axes[2].ToModes, loads, modes);

    /// <summary>The diagonal of ½ |∇ + ik|² on the modes.</summary>
    public double[] Kinetic(Vec3 k)
    {
        var energies = new double[Size];
        int i = 0;
        foreach (double x in Axes[0].Eigenvalues)
            foreach (double y in Axes[1].Eigenvalues)
                foreach (double z in Axes[2].Eigenvalues)
                    energies[i++] = (Metric.A.X * x + Metric.B.Y * y + Metric.C.Z * z + k.LengthSquared) / 2;
        return energies;
    }

    /// <summary>Adds the rest of it, applied to x: −i kᵃ ∂ₐ − Σ gᵃᵇ ∂ₐ∂ᵦ over a &lt; b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddKineticCoupling(Vec3 k, Complex4[] x, Complex4[] result)
    {
        if (k == default && !IsSkew) return;
        int size = Size;
        using PooledArray alongY = new(size), alongZ = new(size);
        var (dy, dz, (kx, ky, kz), xy, xz, yz) = (alongY.Values, alongZ.Values, k * Dual.Transpose, Metric.A.Y, Metric.A.Z, Metric.B.Z);
        Axes[1].Derivative.Along(1, Modes, x, dy);
        Axes[2].Derivative.Along(2, Modes, x, dz);
        for (int i = 0; i < size; i++)
        {
            result[i] = result[i].MinusI((ky * dy[i]).Plus(kz, dz[i]));
            dy[i] = (-xy * dy[i]).Plus(-xz, dz[i]).MinusI(kx * x[i]);
            dz[i] = -yz * dz[i];
        }

        Axes[0].Derivative.Along(0, Modes, dy, result, add: true);
        if (IsSkew) Axes[1].Derivative.Along(1, Modes, dz, result, add: true);
    }
}
