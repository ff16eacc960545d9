namespace Dft.Numerics.Quadrature;

/// <summary>
/// Code, written at run time by a <see cref="RoutineWriter{TVector}"/>, that applies the local Hamiltonian on
/// a small part of the grid. It returns that part's share of u·w, lane by lane.
/// </summary>
/// <param name="u">The vector that the Hamiltonian acts on.</param>
/// <param name="potential">The local potential.</param>
/// <param name="w">The vector that is updated.</param>
/// <param name="coefficients">The recurrence's factors, and the values of the stencil's arms.</param>
internal unsafe delegate TVector VectorRoutine<TVector>(
    float* u,
    float* potential,
    float* w,
    float* coefficients
)
    where TVector : struct;

/// <summary>The arrays of a <see cref="VectorRoutine{TVector}"/>, numbered as its code's arguments.</summary>
internal enum Operand
{
    U = 1,
    Potential,
    W,
    Coefficients,
}
