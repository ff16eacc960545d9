namespace Dft.Numerics.UnitCell;

/// <summary>What freezing the cores does. The densities' errors are relative, in the L² norm.</summary>
/// <param name="CoreDensityError">That of the free atoms' cores, against the core of the all-electron solution.</param>
/// <param name="DensityError">That of the whole density.</param>
/// <param name="EnergyError">The free energy with frozen cores, less the all-electron one.</param>
internal sealed record FrozenCoreErrors(double CoreDensityError, double DensityError, double EnergyError);

/// <summary>What a calculation by finite elements finds beside the solution of any unit cell.</summary>
/// <param name="Errors">The error indicator's estimate for each interval of the first axis, and then of the others.</param>
/// <param name="Enrichments">The number of atomic orbitals in the basis.</param>
/// <param name="Levels">A molecule's filled levels and its lowest empty one, if they were found by diagonalisation.</param>
/// <param name="ExpansionDegree">That of the Fermi-operator expansion, or zero without one.</param>
/// <param name="FrozenCore">If it was asked for.</param>
internal sealed record MeshDiagnostics(ImmutableArray<double> Errors, int Enrichments, ImmutableArray<double> Levels, int ExpansionDegree, FrozenCoreErrors? FrozenCore)
{
    /// <summary>The estimate of what the mesh adds to the free energy.</summary>
    public double Error => Errors.Sum();
}
