namespace Dft.Numerics.Quadrature;

/// <summary>A request for one quadrature, in the box around a grid point.</summary>
/// <param name="Centre">The grid point.</param>
/// <param name="Measure">The matrix elements that are wanted.</param>
/// <param name="Species">
/// For a projector, the index of its set in the non-local potential. The potential need not have an atom at
/// the projector's position.
/// </param>
/// <param name="Projector">For a projector, its index in that set.</param>
/// <param name="Offset">For a projector, the position of its atom from the centre, in grid steps.</param>
internal readonly record struct Probe(
    Int3 Centre,
    Measure Measure = Measure.Diagonal,
    int Species = 0,
    int Projector = 0,
    Vec3 Offset = default
);

/// <summary>
/// What a probe measures, and so what its <see cref="Sample"/> holds. Here x is the probe's centre, and p is
/// a projector of the non-local potential Σ e |p⟩⟨p|.
/// </summary>
internal enum Measure
{
    /// <summary>⟨x|f(H)|x⟩ for each function.</summary>
    Diagonal,

    /// <summary>⟨x| −½∂ₑ² f(H) |x⟩ for each direction e of the stencil, with the first function.</summary>
    Kinetic,

    /// <summary>2e ⟨p|f(H)|p⟩ for each function.</summary>
    ProjectorEnergy,

    /// <summary>The numbers of a <see cref="Grids.ProjectorTerm"/>, with the first function.</summary>
    ProjectorDerivatives,
}
