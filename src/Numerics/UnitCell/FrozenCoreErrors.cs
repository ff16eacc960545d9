namespace Dft.Numerics.UnitCell;

/// <summary>
/// The errors of holding the core orbitals at the free atoms', against the all-electron solution (the paper,
/// §3.3). The errors of the densities are relative, in the L² norm.
/// </summary>
/// <param name="CoreDensityError">The error in the density of the core electrons.</param>
/// <param name="DensityError">The error in the whole density.</param>
/// <param name="EnergyError">The free energy with frozen cores, less the all-electron one.</param>
internal sealed record FrozenCoreErrors(double CoreDensityError, double DensityError, double EnergyError);
