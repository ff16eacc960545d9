namespace Dft.Numerics.Quadrature;

/// <summary>A batch of quadratures on one Hamiltonian. Each probe gives one <see cref="Sample"/>.</summary>
/// <param name="Setup">The stencil, the box and the rule.</param>
/// <param name="Functions">The functions f of the Hamiltonian. They have the same spectral bounds.</param>
/// <param name="Potential">The Hamiltonian's potential.</param>
/// <param name="Probes">Where f(H) is wanted, and which of its matrix elements.</param>
internal sealed record QuadratureWork(
    QuadratureSetup Setup,
    ImmutableArray<ChebyshevSeries> Functions,
    PotentialField Potential,
    ImmutableArray<Probe> Probes
);

/// <summary>A batch of quadratures, and the function that turns its samples into an answer.</summary>
internal sealed record QuadratureQuery<TAnswer>(
    QuadratureWork Work,
    Func<ImmutableArray<Sample>, TAnswer> Answer
);
