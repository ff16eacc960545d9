using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The symmetric tridiagonal matrix J that K Lanczos steps from a unit vector v give (the paper, §5.3). Its
/// eigenvalues are the nodes of the Gauss rule for the local density of states of v, and
/// ⟨v|p(H)|v⟩ = p(J)₁₁ for every polynomial p up to degree 2K − 1.
/// </summary>
/// <param name="Diagonal">The K Lanczos coefficients α.</param>
/// <param name="OffDiagonal">The K − 1 Lanczos coefficients β.</param>
internal sealed record JacobiMatrix(ImmutableArray<double> Diagonal, ImmutableArray<double> OffDiagonal)
{
    /// <summary>Bisection finds a node to within this many hartree.</summary>
    private const double NodeTolerance = 1e-5;

    /// <summary>K, the number of nodes.</summary>
    public int Order => Diagonal.Length;

    /// <summary>From the α and β of the first steps of a recurrence. The last step's β is not used.</summary>
    public static JacobiMatrix FromSteps(double[] alphas, double[] betas, int steps)
    {
        return new JacobiMatrix([.. alphas.AsSpan(0, steps)], [.. betas.AsSpan(0, steps - 1)]);
    }

    /// <summary>
    /// The Gauss rule's estimate of ⟨v|f(H)|v⟩ for any function. A node's weight is the square of the first
    /// component of its eigenvector (Golub and Welsch, Math. Comp., 1969).
    /// </summary>
    public double Integrate(Func<double, double> function)
    {
        var decomposition = Matrix<double>.Build.Dense(Order, Order, Entry).Evd(Symmetricity.Symmetric);
        double sum = 0;
        for (int node = 0; node < Order; node++)
        {
            double weight = Math.Pow(decomposition.EigenVectors[0, node], 2);
            sum += weight * function(decomposition.EigenValues[node].Real);
        }

        return sum;
    }

    /// <summary>
    /// The rule's estimates of ⟨v|Tₙ(H)|v⟩ for the first Chebyshev polynomials, with no diagonalisation.
    /// Chebyshev's recurrence is run on J from the first unit vector. Each step gives two moments, through
    /// T₂ₙ = 2Tₙ² − T₀ and T₂ₙ₊₁ = 2Tₙ₊₁Tₙ − T₁.
    /// </summary>
    public double[] Moments(SpectralBounds bounds, int count)
    {
        double centre = bounds.Centre;
        double scale = 1 / bounds.HalfWidth;
        double firstMoment = (Diagonal[0] - centre) * scale;
        var moments = new double[count + 1];

        // At step n, current is Tₙ(J) e₁. The other vector is Tₙ₋₁(J) e₁, and is overwritten by Tₙ₊₁(J) e₁.
        var current = new double[Order];
        var other = new double[Order];
        current[0] = 1;
        for (int n = 0; 2 * n < count; n++)
        {
            double factor = n == 0 ? scale : 2 * scale;
            int nonzeroEntries = Math.Min(Order, n + 2);
            double square = 0;
            double cross = 0;
            for (int i = 0; i < nonzeroEntries; i++)
            {
                double fromBelow = i > 0 ? OffDiagonal[i - 1] * current[i - 1] : 0;
                double fromAbove = i + 1 < Order ? OffDiagonal[i] * current[i + 1] : 0;
                double product = (Diagonal[i] - centre) * current[i] + fromBelow + fromAbove;
                other[i] = factor * product - other[i];
                square += current[i] * current[i];
                cross += current[i] * other[i];
            }

            moments[2 * n] = 2 * square - 1;
            moments[2 * n + 1] = 2 * cross - firstMoment;
            (current, other) = (other, current);
        }

        return moments[..count];
    }

    /// <summary>The interval from the lowest node to the highest.</summary>
    public SpectralBounds NodeRange() => new SpectralBounds(Node(0), Node(Order - 1));

    /// <summary>
    /// The number of nodes below an energy. By Sturm's theorem it is the number of negative pivots in the
    /// elimination of J − energy.
    /// </summary>
    public int NodesBelow(double energy)
    {
        int count = 0;
        double pivot = 1;
        for (int i = 0; i < Order; i++)
        {
            double eliminated = i > 0 ? OffDiagonal[i - 1] * OffDiagonal[i - 1] / pivot : 0;
            pivot = Diagonal[i] - energy - eliminated;
            if (pivot < 0)
                count++;
        }

        return count;
    }

    /// <summary>The node that has a given number of nodes below it, by bisection.</summary>
    private double Node(int rank)
    {
        // By Gershgorin's theorem, no node is further than this from an entry of the diagonal.
        double radius = 2 * OffDiagonal.DefaultIfEmpty().Max();
        double low = Diagonal.Min() - radius;
        double high = Diagonal.Max() + radius;
        while (high - low > NodeTolerance)
        {
            double middle = (low + high) / 2;
            if (NodesBelow(middle) <= rank)
                low = middle;
            else
                high = middle;
        }

        return low;
    }

    private double Entry(int row, int column)
    {
        if (row == column)
            return Diagonal[row];
        return Math.Abs(row - column) == 1 ? OffDiagonal[Math.Min(row, column)] : 0;
    }
}
