using Dft.Numerics.Energies;

namespace Dft.Numerics.UnitCell;

/// <summary>How a periodic cell is discretised, and how closely it is solved.</summary>
/// <param name="Grid">The number of points along each vector of the cell.</param>
/// <param name="StencilOrder">The order of the finite differences.</param>
/// <param name="KMesh">The number of k-points along each reciprocal vector.</param>
/// <param name="Smearing">The width of the step in occupation, which is σ for Fermi and Dirac's.</param>
/// <param name="Tolerance">
/// The root mean square residual of the potential at which the self-consistency loop stops.
/// </param>
/// <param name="MaxIterations">The loop gives up after this many iterations.</param>
/// <param name="UseSymmetry">Whether rotations reduce the k-points. Time reversal always does.</param>
/// <param name="Functional">The functional for exchange and correlation.</param>
internal sealed record UnitCellSettings(
    Int3 Grid,
    int StencilOrder,
    Int3 KMesh,
    double Smearing,
    double Tolerance,
    int MaxIterations,
    bool UseSymmetry,
    Functional Functional = Functional.Lda
)
{
    public StepShape StepShape { get; init; }

    public Broadening Broadening => new(StepShape, Smearing);

    /// <summary>
    /// If present, the cell is solved on this mesh of finite elements. The grid then serves only to draw the
    /// density, and the stencil is not used.
    /// </summary>
    public FiniteElementSettings? FiniteElements { get; init; }
}
