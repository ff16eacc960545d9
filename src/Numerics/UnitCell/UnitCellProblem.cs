using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.UnitCell;

/// <param name="Grid">Points along each vector of the cell.</param>
/// <param name="StencilOrder">The order of the finite differences.</param>
/// <param name="KMesh">k-points along each reciprocal vector.</param>
/// <param name="Smearing">The Fermi-Dirac σ.</param>
/// <param name="Tolerance">The root mean square residual of the potential at which the loop stops.</param>
/// <param name="MaxIterations">The loop gives up after this many.</param>
/// <param name="UseSymmetry">Whether rotations reduce the k-points. Time reversal always does.</param>
/// <param name="Functional">Exchange and correlation.</param>
internal sealed record UnitCellSettings(
    Int3 Grid, int StencilOrder, Int3 KMesh, double Smearing, double Tolerance, int MaxIterations, bool UseSymmetry, Functional Functional = Functional.Lda);

/// <summary>A periodic Kohn-Sham problem: a crystal whose positions x have become <c>x * Deformation</c>.</summary>
internal sealed record UnitCellProblem(Crystal Reference, Mat3 Deformation, UnitCellSettings Settings)
{
    /// <summary>The effective potential to start from, if a nearby problem has been solved on this grid.</summary>
    public ImmutableArray<double> StartingPotential { get; init; } = [];

    /// <summary>Ions whose projectors the solution is to try on every site: those that a defect will add or take away.</summary>
    public ImmutableArray<Ion> Guests { get; init; } = [];

    public Crystal Crystal => Reference.Deformed(Deformation);

    public Grid Grid => new(Reference.Cell, Deformation, Settings.Grid);

    public ImmutableArray<SymmetryOperation> Symmetries() => Settings.UseSymmetry ? Grid.Symmetries(Crystal) : [SymmetryOperation.Identity];
}
