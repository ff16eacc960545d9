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

    /// <summary>The same for the first Chebyshev polynomials, with no diagonalisation: T₂ₙ = 2Tₙ² − T₀ and T₂ₙ₊₁ = 2Tₙ₊₁Tₙ − T₁.</summary>
    public double[] Moments(SpectralBounds bounds, int count)
    {
        var (moments, centre, scale) = (new double[count + 1], bounds.Centre, 1 / bounds.HalfWidth);
        Span<double> previous = new double[Order], current = new double[Order];
        current[0] = 1;
        double firstMoment = (Diagonal[0] - centre) * scale;
        for (int n = 0; 2 * n < count; n++)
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

            (moments[2 * n], moments[2 * n + 1]) = (2 * square - 1, 2 * cross - firstMoment);
            var next = previous;
            previous = current;
            current = next;
        }

        return moments[..count];
    }

    /// <summary>From the lowest node to the highest, to a hundred-thousandth of a hartree, by bisection.</summary>
    public SpectralBounds NodeRange()
    {
        double Node(int rank)
        {
            double spread = 2 * OffDiagonal.DefaultIfEmpty().Max(), low = Diagonal.Min() - spread, high = Diagonal.Max() + spread;
            while (high - low > 1e-5) (low, high) = NodesBelow((low + high) / 2) <= rank ? ((low + high) / 2, high) : (low, (low + high) / 2);
            return low;
        }

        return new(Node(0), Node(Order - 1));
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
