using Dft.Numerics.Corrector;
using Dft.Numerics.Energies;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.CoarseGraining;

/// <summary>
/// Finds how the electrons at the sampling points respond to a Hamiltonian. Every answer is measured from the
/// same quadratures in the perfect crystal, which is the control variate.
/// </summary>
internal interface IQuadratures
{
    /// <summary>
    /// How often the bounds on the spectrum have been widened. Answers from before and after differ a little,
    /// and must not be mixed.
    /// </summary>
    int SpectrumWidenings { get; }

    /// <summary>One pass over the sampling points.</summary>
    Task<Response> Density(TrialHamiltonian hamiltonian);

    /// <summary>
    /// The energy of the projectors that the defects add, less that of those that they take away. Each is
    /// measured from its energy in the perfect crystal.
    /// </summary>
    /// <param name="hamiltonian">The Hamiltonian.</param>
    /// <param name="response">Its <see cref="Density"/>.</param>
    Task<Thermal> ProjectorEnergy(TrialHamiltonian hamiltonian, Response response);

    /// <summary>The forces on the resolved atoms, corrected for the residual that a loop has left.</summary>
    Task<Vec3[]> Forces(CorrectorState state, ImmutableArray<int> resolved);

    /// <summary>Saves all that later answers depend on.</summary>
    void Save(SavedState state);

    void Restore(SavedState state);
}
