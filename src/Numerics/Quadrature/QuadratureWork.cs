namespace Dft.Numerics.Quadrature;

/// <summary>Asks for the diagonal of a function of the Hamiltonian at each of some points, in one potential.</summary>
internal sealed record QuadratureWork(QuadratureSetup Setup, ChebyshevSeries Function, PotentialField Potential, ImmutableArray<Int3> Points);

/// <summary>What one sampling point finds.</summary>
/// <param name="Value">⟨x|f(H)|x⟩.</param>
/// <param name="LowestNode">The lowest node of its Gauss rule. The value means nothing if that is outside the function's bounds.</param>
internal readonly record struct Sample(double Value, double LowestNode)
{
    public static Sample Of(JacobiMatrix rule, ChebyshevSeries function) => new(rule.Integrate(function), rule.LowestNode());
}
