using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>The spectrum of a subspace that has been diagonalised. It is exact for any function.</summary>
internal sealed class Eigenvalues(double[] levels) : ISpectrum
{
    public double Trace(Func<double, double> function) => levels.Sum(function);

    public Matrix<Complex> Of(Func<double, double> function) =>
        Matrix<Complex>.Build.DenseDiagonal(levels.Length, levels.Length, band => function(levels[band]));
}
