using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.Algebra;

/// <summary>Small dense problems, solved by MathNet.</summary>
internal static class DenseAlgebra
{
    // MathNet would otherwise start threads of its own beside the ones that the user allowed.
    static DenseAlgebra() => Control.UseSingleThread();

    /// <summary>Solves H c = ε S c. The levels ε ascend, and the columns c are S-orthonormal.</summary>
    public static (double[] Levels, Matrix<T> Vectors) Eigenpairs<T>(Matrix<T> hamiltonian, Matrix<T> overlap)
        where T : struct, IEquatable<T>, IFormattable, INumberBase<T>
    {
        // With Cholesky's S = L L†, this is the ordinary problem (L⁻¹ H L⁻†) y = ε y, and c = L⁻† y.
        var inverseFactor = overlap.Cholesky().Factor.Inverse();
        var reduced = (inverseFactor * hamiltonian).ConjugateTransposeAndMultiply(inverseFactor);
        var hermitianPart = (reduced + reduced.ConjugateTranspose()) / T.CreateChecked(2);
        var decomposition = hermitianPart.Evd(Symmetricity.Hermitian);

        double[] levels = [.. decomposition.EigenValues.Select(level => level.Real)];
        var vectors = inverseFactor.ConjugateTransposeThisAndMultiply(decomposition.EigenVectors);
        return (levels, vectors);
    }

    /// <summary>The pseudo-inverse and the rank of a positive semi-definite matrix.</summary>
    /// <param name="gram">The matrix.</param>
    /// <param name="cutoff">Eigenvalues below this share of the largest count as zero.</param>
    public static (Matrix<double> Inverse, int Rank) InvertGram(Matrix<double> gram, double cutoff = 1e-10)
    {
        var decomposition = gram.Evd(Symmetricity.Symmetric);
        var eigenvalues = decomposition.D.Diagonal();
        var eigenvectors = decomposition.EigenVectors;
        double threshold = cutoff * Math.Max(0, eigenvalues.Maximum());

        var reciprocals = eigenvalues.Map(value => value > threshold ? 1 / value : 0, Zeros.Include);
        var diagonal = Matrix<double>.Build.DenseOfDiagonalVector(reciprocals);
        var inverse = eigenvectors * diagonal.TransposeAndMultiply(eigenvectors);
        int rank = eigenvalues.Count(value => value > threshold);
        return (inverse, rank);
    }

    /// <summary>The matrix whose rows are these symmetric tensors, in Mandel's notation.</summary>
    public static Matrix<double> Rows(IEnumerable<Mat3> tensors) =>
        Matrix<double>.Build.DenseOfRowArrays(tensors.Select(tensor => tensor.ToMandel()));
}
