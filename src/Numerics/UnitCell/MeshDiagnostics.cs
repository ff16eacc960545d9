namespace Dft.Numerics.UnitCell;

/// <summary>What a calculation by finite elements finds beside the solution of any unit cell.</summary>
/// <param name="Errors">
/// The estimated error in the energy from each slab of elements: one for each interval of the first axis,
/// then of the second, then of the third.
/// </param>
/// <param name="Enrichments">The number of atomic orbitals in the basis.</param>
/// <param name="Levels">
/// A molecule's filled levels and its lowest empty one, if they were found by diagonalisation.
/// </param>
/// <param name="ExpansionDegree">The degree of the Fermi-operator expansion, or zero without one.</param>
/// <param name="FrozenCore">The errors of freezing the cores, if they were asked for.</param>
internal sealed record MeshDiagnostics(
    ImmutableArray<double> Errors,
    int Enrichments,
    ImmutableArray<double> Levels,
    int ExpansionDegree,
    FrozenCoreErrors? FrozenCore
)
{
    /// <summary>The estimate of the whole mesh's error in the free energy.</summary>
    public double Error => Errors.Sum();
}
