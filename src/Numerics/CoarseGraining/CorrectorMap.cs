using Dft.Numerics.Corrector;
using Dft.Numerics.Scf;

namespace Dft.Numerics.CoarseGraining;

/// <summary>A potential, what the sampling points found in it, and the density everywhere.</summary>
internal sealed record CorrectorIterate(double[] Potential, Response Response, double[] Density);

/// <summary>The coarse-grained Kohn-Sham map, which is the body of Algorithm 1's inner loop.</summary>
/// <param name="quadratures">They sample a Hamiltonian.</param>
/// <param name="configuration">The atoms, and the corrector's equations for them.</param>
/// <param name="earlier">Electrons to go on from, perhaps those of other positions of the atoms.</param>
internal sealed class CorrectorMap(
    IQuadratures quadratures,
    Configuration configuration,
    CorrectorState? earlier
) : IKohnShamMap<CorrectorIterate>
{
    /// <summary>The initial guess of the corrector is the earlier one, or else zero.</summary>
    public Task<ScfIterate<CorrectorIterate>> ApplyToFirstGuess()
    {
        if (earlier is null)
            return Iterate(configuration.BaselinePotential, MixerHistory.Discard);

        var history = earlier.Configuration == configuration ? MixerHistory.Keep : MixerHistory.Shift;
        return Iterate(earlier.NextPotential(configuration), history);
    }

    public Task<ScfIterate<CorrectorIterate>> Apply(SpinField potential) =>
        Iterate(potential.Unpolarised, MixerHistory.Keep);

    private async Task<ScfIterate<CorrectorIterate>> Iterate(double[] potential, MixerHistory history)
    {
        // If the bounds on the spectrum widen during this pass, the map changes, and the mixer starts afresh.
        int widenings = quadratures.SpectrumWidenings;

        // Form the Hamiltonian on the fine grid.
        var hamiltonian = new TrialHamiltonian(potential, configuration.Atoms);

        // Use the spectral quadrature to find the corrector at the sampling points.
        var response = await quadratures.Density(hamiltonian);

        // Where the crystal has slipped, its control variate must move along with its atoms.
        if (configuration.FieldTransport is not null)
        {
            var tapered = await ((ControlVariateSum)quadratures).TaperedCrystal();
            response = configuration.Transported(response, tapered);
        }

        // Update the corrector on the fine grid.
        double[] density = configuration.Density(potential, response);
        double[] step = configuration.Step(potential, density);

        return new ScfIterate<CorrectorIterate>(
            SpinField.WithoutSpin(potential),
            SpinField.WithoutSpin(step),
            CorrectorState.ResidualOf(step, configuration),
            new CorrectorIterate(potential, response, density)
        )
        {
            History = quadratures.SpectrumWidenings == widenings ? history : MixerHistory.Discard,
        };
    }
}
