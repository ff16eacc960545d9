namespace Dft.Numerics.Algebra;

/// <summary>A symmetric matrix whose entries lie near its diagonal. MathNet has no solver for one.</summary>
/// <param name="size">The number of rows.</param>
/// <param name="bandwidth">The number of diagonals on each side of the main one.</param>
internal sealed class BandMatrix(int size, int bandwidth)
{
    /// <summary>Each row, from the diagonal to the right.</summary>
    private readonly double[] entries = new double[size * (bandwidth + 1)];

    /// <summary>An entry on or above the diagonal.</summary>
    public ref double this[int row, int column] => ref entries[row * bandwidth + column];

    /// <summary>Adds a multiple of some values to a row, from its diagonal to the right.</summary>
    public void AddToRow(int row, double multiple, ReadOnlySpan<double> values)
    {
        var target = entries.AsSpan(row * (bandwidth + 1), values.Length);
        for (int i = 0; i < values.Length; i++)
            target[i] += multiple * values[i];
    }

    /// <summary>
    /// Factors the rows and columns from <paramref name="first"/> to <paramref name="last"/> as Uᵀ D⁻¹ U, by
    /// Gauss's elimination without pivoting. This matrix is overwritten.
    /// </summary>
    public Factors Factor(int first, int last)
    {
        int negativePivots = 0;
        for (int row = first; row <= last; row++)
        {
            // A singular matrix is made nearly so, which is what inverse iteration wants.
            if (this[row, row] == 0)
                this[row, row] = 1e-30;

            if (this[row, row] < 0)
                negativePivots++;

            int end = Math.Min(last, row + bandwidth);
            for (int lower = row + 1; lower <= end; lower++)
            {
                double multiple = this[row, lower] / this[row, row];
                if (multiple != 0)
                    AddToRow(lower, -multiple, entries.AsSpan(row * bandwidth + lower, end - lower + 1));
            }
        }

        return new Factors(this, bandwidth, first, last, negativePivots);
    }

    /// <summary>The result of <see cref="Factor"/>.</summary>
    public sealed class Factors(BandMatrix upper, int bandwidth, int first, int last, int negativePivots)
    {
        /// <summary>By Sylvester's law of inertia, these are as many as the negative pivots.</summary>
        public int NegativeEigenvalues => negativePivots;

        /// <summary>The solution for a right-hand side. It is zero outside the factored rows.</summary>
        public double[] Solve(double[] rightSide)
        {
            var solution = new double[rightSide.Length];
            Array.Copy(rightSide, first, solution, first, last - first + 1);
            for (int row = first; row <= last; row++)
            {
                double multiple = solution[row] / upper[row, row];
                for (int lower = row + 1; lower <= Math.Min(last, row + bandwidth); lower++)
                    solution[lower] -= multiple * upper[row, lower];
            }

            for (int row = last; row >= first; row--)
            {
                for (int column = row + 1; column <= Math.Min(last, row + bandwidth); column++)
                    solution[row] -= upper[row, column] * solution[column];

                solution[row] /= upper[row, row];
            }

            return solution;
        }
    }
}
