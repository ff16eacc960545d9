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
    Int3 Grid, int StencilOrder, Int3 KMesh, double Smearing, double Tolerance, int MaxIterations, bool UseSymmetry, Functional Functional = Functional.Lda)
{
    /// <summary>If present, the cell is solved on this mesh. The grid then serves only to draw the density, and the stencil is not used.</summary>
    public FiniteElementSettings? FiniteElements { get; init; }
}

/// <summary>An ion whose projectors are tried in a solved cell, at a fractional offset from one of its atoms.</summary>
internal readonly record struct ExchangedIon(Ion Ion, int Atom, Vec3 Offset = default);

/// <summary>A periodic Kohn-Sham problem: a crystal whose positions x have become <c>x * Deformation</c>.</summary>
internal sealed record UnitCellProblem(Crystal Reference, Mat3 Deformation, UnitCellSettings Settings)
{
    /// <summary>The effective potential to start from, if a nearby problem has been solved on this grid.</summary>
    public ImmutableArray<double> StartingPotential { get; init; } = [];

    /// <summary>The ions that a defect will add or take away.</summary>
    public ImmutableArray<ExchangedIon> ExchangedIons { get; init; } = [];

    public Crystal Crystal => Reference.Deformed(Deformation);

    public Grid Grid => new(Reference.Cell, Deformation, Settings.Grid);

    public ImmutableArray<SymmetryOperation> Symmetries() => Settings.UseSymmetry ? Grid.Symmetries(Crystal) : [SymmetryOperation.Identity];
}
