using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Mechanics;

/// <summary>A solved <see cref="ElementProblem"/>.</summary>
/// <param name="Electrons">At the final positions. Its iterations are the total over all steps.</param>
/// <param name="Shuffle">
/// Each atom's Cartesian displacement from where the deformation alone puts it. They sum to zero.
/// </param>
/// <param name="Steps">The number of times that the atoms moved.</param>
/// <param name="RelaxationEnergy">The free energy at the end, less that at the start.</param>
/// <param name="Path">Where the atoms were before each move.</param>
internal sealed record ElementSolution(
    UnitCellSolution Electrons,
    ImmutableArray<Vec3> Shuffle,
    int Steps,
    double RelaxationEnergy,
    ImmutableArray<RelaxationStep> Path
);

/// <summary>Each atom's displacement and force, before one step of a relaxation.</summary>
internal sealed record RelaxationStep(ImmutableArray<Vec3> Shuffle, ImmutableArray<Vec3> Forces);
