using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The tridiagonal matrix J that K Lanczos steps from a unit vector v give. Its eigenvalues are the nodes of the Gauss rule
/// for v's spectral measure, and ⟨v|p(H)|v⟩ = p(J)₁₁ for every polynomial up to degree 2K − 1.
/// </summary>
internal sealed record JacobiMatrix(ImmutableArray<double> Diagonal, ImmutableArray<double> OffDiagonal)
{
    public int Order => Diagonal.Length;

    /// <summary>The Gauss rule's estimate of ⟨v|f(H)|v⟩ for any function, from the nodes and weights.</summary>
    public double Integrate(Func<double, double> function)
    {
        var decomposition = Matrix<double>.Build.Dense(Order, Order, (i, j) =>
            i == j ? Diagonal[i] : Math.Abs(i - j) == 1 ? OffDiagonal[Math.Min(i, j)] : 0).Evd(Symmetricity.Symmetric);
        return decomposition.EigenValues.Select((node, j) => Math.Pow(decomposition.EigenVectors[0, j], 2) * function(node.Real)).Sum();
    }

    /// <summary>The same for a Chebyshev series, with no diagonalisation: T₂ₙ = 2Tₙ² − T₀ and T₂ₙ₊₁ = 2Tₙ₊₁Tₙ − T₁.</summary>
    public double Integrate(ChebyshevSeries series)
    {
        var (c, centre, scale) = (series.Coefficients, series.Bounds.Centre, 1 / series.Bounds.HalfWidth);
        Span<double> previous = new double[Order], current = new double[Order];
        current[0] = 1;
        double sum = 0, firstMoment = (Diagonal[0] - centre) * scale;
        for (int n = 0; 2 * n < c.Length; n++)
        {
            double square = 0, cross = 0, factor = n == 0 ? scale : 2 * scale;
            for (int i = 0; i < Math.Min(Order, n + 2); i++)
            {
                double image = (Diagonal[i] - centre) * current[i]
                    + (i > 0 ? OffDiagonal[i - 1] * current[i - 1] : 0) + (i + 1 < Order ? OffDiagonal[i] * current[i + 1] : 0);
                previous[i] = factor * image - previous[i];
                square += current[i] * current[i];
                cross += current[i] * previous[i];
            }

            sum += c[2 * n] * (2 * square - 1) + (2 * n + 1 < c.Length ? c[2 * n + 1] * (2 * cross - firstMoment) : 0);
            var next = previous;
            previous = current;
            current = next;
        }

        return sum;
    }

    /// <summary>The lowest node, to a hundred-thousandth of a hartree, by bisection.</summary>
    public double LowestNode()
    {
        double high = Diagonal[0], low = Diagonal.Min() - 2 * OffDiagonal.DefaultIfEmpty().Max();
        while (high - low > 1e-5) (low, high) = NodesBelow((low + high) / 2) == 0 ? ((low + high) / 2, high) : (low, (low + high) / 2);
        return low;
    }

    /// <summary>The number of nodes below an energy, by Sturm's count of negative pivots.</summary>
    public int NodesBelow(double energy)
    {
        int count = 0;
        double pivot = 1;
        for (int i = 0; i < Order; i++)
        {
            pivot = Diagonal[i] - energy - (i > 0 ? OffDiagonal[i - 1] * OffDiagonal[i - 1] / pivot : 0);
            if (pivot < 0) count++;
        }

        return count;
    }
}
