using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>Matrices whose columns combine some vectors, of overlap S, into orthonormal ones.</summary>
internal static class Orthonormalisation
{
    /// <summary>
    /// Canonical orthogonalisation: the eigenvectors of S, each divided by the root of its eigenvalue.
    /// Leaving out the smallest eigenvalues drops the combinations that are nearly zero.
    /// </summary>
    /// <param name="eigenvalues">The eigenvalues of S, ascending.</param>
    /// <param name="eigenvectors">Its eigenvectors.</param>
    /// <param name="kept">How many of the last are kept.</param>
    public static Matrix<Complex> Canonical(double[] eigenvalues, Matrix<Complex> eigenvectors, int kept)
    {
        int dropped = eigenvalues.Length - kept;
        Complex At(int row, int column) =>
            eigenvectors[row, dropped + column] / Math.Sqrt(eigenvalues[dropped + column]);

        return Matrix<Complex>.Build.Dense(eigenvalues.Length, kept, At);
    }

    /// <summary>The inverse of L†, where S = L L†. This is Gram-Schmidt, so it keeps the order.</summary>
    public static Matrix<Complex> Cholesky(Matrix<Complex> overlap) =>
        overlap.Cholesky().Factor.Inverse().ConjugateTranspose();
}
