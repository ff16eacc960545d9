using Dft.Numerics.Relaxations;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Mechanics;

/// <summary>An element's unit-cell calculation.</summary>
/// <param name="Cell">The crystal, and the element's deformation of it.</param>
/// <param name="ForceTolerance">The basis relaxes until no force is larger. Infinity holds it.</param>
/// <param name="MaxSteps">That relaxation gives up after this many moves.</param>
internal sealed record ElementProblem(
    UnitCellProblem Cell,
    double ForceTolerance = double.PositiveInfinity,
    int MaxSteps = Relaxer.DefaultMaxSteps
)
{
    /// <summary>Whether another problem has the same numbers throughout, and so the same solution.</summary>
    public bool IsSameAs(ElementProblem other) =>
        ForceTolerance == other.ForceTolerance
        && MaxSteps == other.MaxSteps
        && Cell.Deformation == other.Cell.Deformation
        && Cell.Reference.Cell == other.Cell.Reference.Cell
        && Cell.Reference.Atoms.SequenceEqual(other.Cell.Reference.Atoms)
        && Cell.ExchangedIons.SequenceEqual(other.Cell.ExchangedIons)
        && Cell.StartingPotential.SequenceEqual(other.Cell.StartingPotential)
        && Cell.Settings with { FiniteElements = null } == other.Cell.Settings with { FiniteElements = null }
        && AreSame(Cell.Settings.FiniteElements, other.Cell.Settings.FiniteElements);

    private static bool AreSame(FiniteElementSettings? mesh, FiniteElementSettings? other)
    {
        if (mesh is null || other is null)
            return mesh == other;

        return mesh.Sites.SequenceEqual(other.Sites)
            && mesh.Breaks.Zip(other.Breaks).All(axis => axis.First.SequenceEqual(axis.Second))
            && other == mesh with { Sites = other.Sites, Breaks = other.Breaks };
    }
}
