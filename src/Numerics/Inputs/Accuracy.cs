namespace Dft.Numerics.Inputs;

/// <summary>
/// What one level of accuracy asks of the rules that choose the numerical settings. No entry depends on
/// the crystal. See docs/method.md, "How accuracy chooses the settings".
/// </summary>
internal sealed record Accuracy
{
    public static Accuracy Draft { get; } =
        new()
        {
            Name = "draft",
            QuadratureGridError = 3e-4,
            BlochGridError = 4e-5,
            KSpan = 6,
            StepWidth = 0.02,
            Box = 1.4,
            GroundStateRange = 22,
            BasisSpread = 4,
            ResolvedSpacings = 1.95,
            CoarseShell = 1,
            CouplingPoints = 2,
            ScfTolerance = 1e-3,
            MeshError = 1e-3,
            Vacuum = 9,
        };

    public static Accuracy Normal { get; } =
        new()
        {
            Name = "normal",
            QuadratureGridError = 1.2e-4,
            BlochGridError = 6e-6,
            KSpan = 8,
            StepWidth = 0.015,
            Box = 1.75,
            GroundStateRange = 26.5,
            BasisSpread = 5,
            ResolvedSpacings = 2.05,
            CoarseShell = 1.5,
            CouplingPoints = 2,
            ScfTolerance = 5e-4,
            MeshError = 1e-4,
            Vacuum = 12,
        };

    public static Accuracy Fine { get; } =
        new()
        {
            Name = "fine",
            QuadratureGridError = 2.5e-5,
            BlochGridError = 1e-6,
            KSpan = 11,
            StepWidth = 0.01,
            Box = 2.2,
            GroundStateRange = 38,
            BasisSpread = 7.5,
            ResolvedSpacings = 2.5,
            CoarseShell = 2.25,
            CouplingPoints = 3,
            ScfTolerance = 2e-4,
            MeshError = 1e-5,
            Vacuum = 15,
        };

    public static ImmutableArray<Accuracy> All => [Draft, Normal, Fine];

    /// <summary>As a job spells it.</summary>
    public required string Name { get; init; }

    /// <summary>The error per atom, in hartree, that the grid of a quadrature may make.</summary>
    public required double QuadratureGridError { get; init; }

    /// <summary>The same for a k-point calculation whose results are the answer.</summary>
    public required double BlochGridError { get; init; }

    /// <summary>The distance between the periodic images that a k-mesh implies, in thermal lengths.</summary>
    public required double KSpan { get; init; }

    /// <summary>The width, in hartree, over which k-point sums smooth the ground state's step.</summary>
    public required double StepWidth { get; init; }

    /// <summary>The half-width of the quadrature's box, in thermal lengths.</summary>
    public required double Box { get; init; }

    /// <summary>
    /// The least radius R of the ground state's box, in bohr. Its error goes about as Z E_F / (k_F R)³, with
    /// Z the valence, so at a given R it is much the same in every simple metal.
    /// </summary>
    public required double GroundStateRange { get; init; }

    /// <summary>
    /// Cutting the electrons to a radius a spreads their waves past k_F. The ground state's basis has room
    /// for those up to this much over a beyond it.
    /// </summary>
    public required double BasisSpread { get; init; }

    /// <summary>The resolved radius of a relaxation, in nearest-neighbour distances.</summary>
    public required double ResolvedSpacings { get; init; }

    /// <summary>The thickness of the coarsely sampled shell, in Friedel wavelengths π/k_F.</summary>
    public required double CoarseShell { get; init; }

    /// <summary>The number of inner points of the coupling integral.</summary>
    public required int CouplingPoints { get; init; }

    /// <summary>The residual at which the corrector is self-consistent, in hartree.</summary>
    public required double ScfTolerance { get; init; }

    /// <summary>The error per atom, in hartree, that a finite-element mesh may make.</summary>
    public required double MeshError { get; init; }

    /// <summary>The space around a molecule, in bohr.</summary>
    public required double Vacuum { get; init; }

    /// <summary>
    /// The error per atom that each of the grid, the box and the order may make at full resolution, where
    /// no error cancels against the perfect crystal's.
    /// </summary>
    public double FullResolutionError => Math.Sqrt(QuadratureGridError * BlochGridError);

    /// <summary>
    /// The error per atom that the grid of a defect in the ground state may make. Most of it cancels against
    /// the perfect crystal's, and what is left need be no smaller than the error of the smoothed step.
    /// </summary>
    public double GroundStateGridError => 2 * QuadratureGridError;

    /// <summary>
    /// For the ground state's elastic constants, when they only carry a defect's far field. That holds a
    /// small part of the relaxation energy, so a quadrature's grid and a step three times as wide are enough.
    /// </summary>
    public Accuracy ForFarField() =>
        this with
        {
            BlochGridError = QuadratureGridError,
            StepWidth = 3 * StepWidth,
        };

    /// <summary>
    /// For defects in a supercell, by k-points in the ground state. A formation energy is wanted to some meV,
    /// where a crystal's energy and stress are wanted to a fraction of one for each atom.
    /// </summary>
    public Accuracy ForSupercell() =>
        this with
        {
            BlochGridError = GroundStateGridError,
            StepWidth = 1.5 * StepWidth,
            ScfTolerance = 10 * ScfTolerance,
        };
}
