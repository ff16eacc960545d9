using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.Algebra;

/// <summary>Small dense problems, by MathNet.</summary>
internal static class DenseAlgebra
{
    // MathNet would otherwise start threads of its own beside the ones that the user allowed.
    static DenseAlgebra() => Control.UseSingleThread();

    /// <summary>Solves H c = ε S c. The levels ascend, and the columns are S-orthonormal.</summary>
    public static (double[] Levels, Matrix<T> Vectors) Eigenpairs<T>(Matrix<T> hamiltonian, Matrix<T> overlap)
        where T : struct, IEquatable<T>, IFormattable, INumberBase<T>
    {
        var whiten = overlap.Cholesky().Factor.Inverse();
        var reduced = (whiten * hamiltonian).ConjugateTransposeAndMultiply(whiten);
        var decomposition = ((reduced + reduced.ConjugateTranspose()) / T.CreateChecked(2)).Evd(Symmetricity.Hermitian);
        return ([.. decomposition.EigenValues.Select(level => level.Real)], whiten.ConjugateTransposeThisAndMultiply(decomposition.EigenVectors));
    }

    /// <summary>The pseudo-inverse of a positive semi-definite matrix, leaving out eigenvalues below a share of the largest.</summary>
    public static (Matrix<double> Inverse, int Rank) InvertGram(Matrix<double> gram, double cutoff = 1e-10)
    {
        var decomposition = gram.Evd(Symmetricity.Symmetric);
        var values = decomposition.D.Diagonal();
        double floor = cutoff * Math.Max(0, values.Maximum());
        var inverse = Matrix<double>.Build.DenseOfDiagonalVector(values.Map(v => v > floor ? 1 / v : 0, Zeros.Include));
        return (decomposition.EigenVectors * inverse.TransposeAndMultiply(decomposition.EigenVectors), values.Count(v => v > floor));
    }

    /// <summary>The matrix whose rows are these symmetric tensors, in Mandel's notation.</summary>
    public static Matrix<double> Rows(IEnumerable<Mat3> tensors) => Matrix<double>.Build.DenseOfRowArrays(tensors.Select(t => t.ToMandel()));
}
