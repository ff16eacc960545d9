using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Scf;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.CoarseGraining;

/// <summary>
/// Solves the electrons of a <see cref="CoreRegion"/> for any positions of its atoms, and gives their energy
/// and forces.
/// </summary>
/// <param name="quadraturesFor">Makes the quadratures, given the first atoms to be solved.</param>
/// <param name="predictor">The perfect crystal.</param>
/// <param name="region">Where the electrons are computed.</param>
internal sealed class CorrectorSolver(
    Func<Configuration, IQuadratures> quadraturesFor,
    Predictor predictor,
    CoreRegion region
)
{
    private IQuadratures? quadratures;

    /// <summary>How long the latest pass over the sampling points took.</summary>
    private TimeSpan passTime;

    /// <summary>With a quadrature at each sampling point.</summary>
    public CorrectorSolver(IWorkers workers, Predictor predictor, CoreRegion region)
        : this(first => new ControlVariateSum(workers, region.Settings, first), predictor, region) { }

    public Predictor Predictor => predictor;

    public CoreRegion Region => region;

    private IQuadratures Quadratures =>
        quadratures ?? throw new InvalidOperationException("No electrons have been converged yet.");

    /// <summary>The predictor's fields, following the block's atoms to some positions.</summary>
    /// <param name="atoms">The block's atoms.</param>
    /// <param name="earlier">Its fields are used again, if its atoms are the same.</param>
    public Configuration Predict(Crystal atoms, CorrectorState? earlier = null)
    {
        bool isSame =
            earlier is not null
            && earlier.Configuration.Sampling == region.Sampling
            && earlier.Configuration.Atoms.Atoms.SequenceEqual(atoms.Atoms);
        return isSame ? earlier!.Configuration : new Configuration(predictor, region.Sampling, atoms);
    }

    /// <summary>Makes the corrector self-consistent.</summary>
    /// <param name="stage">Reports the loop.</param>
    /// <param name="configuration">The atoms, and the corrector's equations for them.</param>
    /// <param name="guess">The electrons to go on from, if any.</param>
    /// <param name="tolerance">The residual to stop at. By default it is the settings'.</param>
    public async Task<CorrectorState> Converge(
        ScfStage stage,
        Configuration configuration,
        CorrectorState? guess = null,
        double? tolerance = null
    )
    {
        quadratures ??= quadraturesFor(configuration);
        var loop = new ScfLoop(tolerance ?? region.Settings.Tolerance, region.Settings.MaxIterations);
        var map = new CorrectorMap(quadratures, configuration, guess);
        var scf = await stage.Converge(loop, map, guess?.Mixer ?? PulayMixer.Empty);
        passTime = stage.PassTime;

        var (potential, response, density) = scf.State;
        return new CorrectorState(configuration, potential, response, density, scf.Mixer);
    }

    /// <inheritdoc cref="IQuadratures.Save"/>
    public void Save(SavedState state) => Quadratures.Save(state);

    /// <param name="state">What <see cref="Save"/> wrote to.</param>
    /// <param name="latest">The atoms that had last been solved.</param>
    public void Restore(SavedState state, Configuration latest)
    {
        quadratures = quadraturesFor(latest);
        quadratures.Restore(state);
    }

    /// <summary>The Hellmann-Feynman forces on the resolved atoms.</summary>
    public Task<Vec3[]> Forces(CorrectorState state) => Quadratures.Forces(state, region.Resolved);

    /// <summary>
    /// The block's free energy less the perfect block's, by the <see cref="CouplingIntegral"/>.
    /// </summary>
    public async Task<Thermal> FreeEnergyChange(ScfStage stage, CorrectorState state)
    {
        int widenings = Quadratures.SpectrumWidenings;
        var integral = new CouplingIntegral(state, region.Settings.CouplingPoints);
        List<Response> responses = [];
        List<Thermal> projectorEnergies = [];

        // The density at full coupling is the self-consistent one, so there only the projectors are sampled.
        foreach (double coupling in integral.Couplings.Append(1))
        {
            int passesLeft = integral.Couplings.Length - responses.Count + stage.PassesAfter;
            stage.Log.Report(new Progress(stage.Name, responses.Count, TimeLeft: passTime * passesLeft));
            var hamiltonian = integral.At(coupling);
            var response = coupling < 1 ? await Quadratures.Density(hamiltonian) : state.Response;
            if (coupling < 1)
                responses.Add(response);

            projectorEnergies.Add(await Quadratures.ProjectorEnergy(hamiltonian, response));
        }

        if (Quadratures.SpectrumWidenings == widenings)
            return integral.FreeEnergyChange(responses, projectorEnergies);

        // The whole integral must be sampled within one set of bounds, so it starts again.
        return await FreeEnergyChange(stage, await Converge(stage, state.Configuration, state));
    }

    /// <summary>
    /// Σ share × (an atom's free energy less that in the perfect crystal), in a slipped block.
    /// </summary>
    public async Task<double> ExcessEnergy(
        CorrectorState state,
        IReadOnlyList<(int Atom, double Share)> atoms
    )
    {
        var taperedCrystal = await ((ControlVariateSum)Quadratures).TaperedCrystal();
        double[] energies = SiteEnergies.Excess(state, taperedCrystal, atoms.Select(item => item.Atom));
        return energies.Zip(atoms, (energy, item) => item.Share * energy).Sum();
    }
}
