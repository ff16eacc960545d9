namespace Dft.Numerics.Quadrature;

/// <summary>Asks some probes about some functions of one Hamiltonian. The functions share their bounds.</summary>
internal sealed record QuadratureWork(QuadratureSetup Setup, ImmutableArray<ChebyshevSeries> Functions, PotentialField Potential, ImmutableArray<Probe> Probes);

/// <summary>What a probe measures, and so what its <see cref="Sample"/> holds.</summary>
internal enum Measure
{
    /// <summary>⟨x|f(H)|x⟩ at the centre, for each function.</summary>
    Diagonal,

    /// <summary>⟨x| −½∂ₑ² f(H) |x⟩ for each of the stencil's lines, and the first function.</summary>
    Kinetic,

    /// <summary>2e ⟨p|f(H)|p⟩ for each function.</summary>
    ProjectorEnergy,

    /// <summary>The numbers of a <see cref="Grids.ProjectorTerm"/>, for the first function.</summary>
    ProjectorDerivatives,
}

/// <summary>One quadrature, in the box around a grid point.</summary>
/// <param name="Centre">The point.</param>
/// <param name="Measure">What is wanted.</param>
/// <param name="Species">For a projector: its set among the non-local potential's. No atom need be there.</param>
/// <param name="Projector">Its number in that set.</param>
/// <param name="Offset">Its atom's position from the centre, in grid steps.</param>
internal readonly record struct Probe(Int3 Centre, Measure Measure = Measure.Diagonal, int Species = 0, int Projector = 0, Vec3 Offset = default);

/// <summary>What one probe finds.</summary>
/// <param name="Values">See <see cref="Measure"/>.</param>
/// <param name="Seen">The functions' bounds if they held. Otherwise the range in which it saw the spectrum, and the values mean nothing.</param>
internal readonly record struct Sample(ImmutableArray<double> Values, SpectralBounds Seen);

/// <summary>Some work, and how its samples become an answer.</summary>
internal sealed record QuadratureQuery<TAnswer>(QuadratureWork Work, Func<ImmutableArray<Sample>, TAnswer> Answer);
