using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;

namespace Dft.Numerics.UnitCell;

/// <summary>A periodic Kohn-Sham problem: a crystal under a uniform deformation.</summary>
/// <param name="Reference">The crystal before the deformation.</param>
/// <param name="Deformation">A position x, which is a row vector, becomes <c>x * Deformation</c>.</param>
/// <param name="Settings">The discretisation and the tolerance.</param>
internal sealed record UnitCellProblem(Crystal Reference, Mat3 Deformation, UnitCellSettings Settings)
{
    /// <summary>The effective potential to start from, if a nearby problem was solved on this grid.</summary>
    public ImmutableArray<double> StartingPotential { get; init; } = [];

    /// <summary>The ions that a defect will add or take away.</summary>
    public ImmutableArray<ExchangedIon> ExchangedIons { get; init; } = [];

    /// <summary>The deformed crystal.</summary>
    public Crystal Crystal => Reference.Deformed(Deformation);

    /// <summary>The grid, which is deformed with the crystal.</summary>
    public Grid Grid => new Grid(Reference.Cell, Deformation, Settings.Grid);

    /// <summary>The symmetries that the crystal and the grid share, if the settings allow them.</summary>
    public ImmutableArray<SymmetryOperation> Symmetries() =>
        Settings.UseSymmetry ? Grid.Symmetries(Crystal) : [SymmetryOperation.Identity];
}
