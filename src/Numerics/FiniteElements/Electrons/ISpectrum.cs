using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>
/// Evaluates functions g of the matrix h, which is the Hamiltonian projected on a subspace of orbitals.
/// </summary>
internal interface ISpectrum
{
    /// <summary>The trace of g(h). The function must be linear across the core's levels.</summary>
    double Trace(Func<double, double> function);

    /// <summary>The matrix g(h). The function must be constant across the core's levels.</summary>
    Matrix<Complex> Of(Func<double, double> function);
}
