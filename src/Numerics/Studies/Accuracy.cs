namespace Dft.Numerics.Studies;

/// <summary>What each level of accuracy asks of the <see cref="Rules"/>. Every entry is free of any one crystal.</summary>
/// <param name="Name">As a job spells it.</param>
/// <param name="QuadratureGridError">The <see cref="GridRule"/>'s bound per atom, in hartree, for the quadrature and its predictor.</param>
/// <param name="BlochGridError">The same for a k-point calculation that stands alone.</param>
/// <param name="KSpan">The k-mesh's period, in thermal lengths.</param>
/// <param name="Box">The half-width of the quadrature's box, in thermal lengths.</param>
/// <param name="RelaxedShells">The radius within which atoms relax freely, in nearest-neighbour distances.</param>
/// <param name="CoarseShell">The thickness of the coarsely sampled shell, in Friedel wavelengths.</param>
/// <param name="CouplingPoints">Inner points of the coupling integral.</param>
/// <param name="ScfTolerance">The corrector's residual, in hartree.</param>
/// <param name="MeshError">The <see cref="MeshRule"/>'s bound per atom, in hartree.</param>
/// <param name="Vacuum">The space around a molecule, in bohr.</param>
internal sealed record Accuracy(
    string Name, double QuadratureGridError, double BlochGridError, double KSpan, double Box, double RelaxedShells, double CoarseShell, int CouplingPoints, double ScfTolerance,
    double MeshError, double Vacuum)
{
    public static Accuracy Draft { get; } = new("draft", 3e-4, 4e-5, 6, 1.4, 1.95, 1, 2, 1e-3, 1e-3, 9);

    public static Accuracy Normal { get; } = new("normal", 1.2e-4, 6e-6, 8, 1.75, 2.05, 1.5, 2, 5e-4, 1e-4, 12);

    public static Accuracy Fine { get; } = new("fine", 2.5e-5, 1e-6, 11, 2.2, 2.5, 2.25, 3, 2e-4, 1e-5, 15);

    public static ImmutableArray<Accuracy> All => [Draft, Normal, Fine];

    /// <summary>The bound per atom on each of the grid, the box and the order at full resolution, where no error cancels.</summary>
    public double FullResolutionError => Math.Sqrt(QuadratureGridError * BlochGridError);
}
