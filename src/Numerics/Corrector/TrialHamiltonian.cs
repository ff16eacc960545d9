using Dft.Numerics.Crystals;

namespace Dft.Numerics.Corrector;

/// <summary>A Hamiltonian of the block, to be sampled. It need not be self-consistent.</summary>
/// <param name="Potential">Its local potential, at every grid point.</param>
/// <param name="Atoms">The atoms whose projectors it has.</param>
/// <param name="Coupling">
/// The λ of a <see cref="CouplingIntegral"/>, which here acts on the projectors alone. An atom that is not in
/// the perfect block has strength λ, and an atom that is only in the perfect block has strength 1 − λ.
/// </param>
internal sealed record TrialHamiltonian(double[] Potential, Crystal Atoms, double Coupling = 1);
