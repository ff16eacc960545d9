using Dft.Numerics.Corrector;
using Dft.Numerics.Energies;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.CoarseGraining;

/// <summary>
/// The sum of a corrector's one or two <see cref="ControlVariate"/>s: the fine box's, and the wide box's if
/// there is one. Each is calibrated on the perfect crystal when it is first needed, and again whenever the
/// spectrum passes its bounds.
/// </summary>
internal sealed class ControlVariateSum : IQuadratures
{
    private readonly IWorkers workers;
    private readonly Predictor predictor;
    private readonly bool useSymmetry;
    private readonly QuadratureLevel[] levels;
    private readonly SpectralBounds[] bounds;
    private readonly List<ControlVariate> calibrated = [];

    /// <param name="workers">They make the quadratures.</param>
    /// <param name="settings">The boxes.</param>
    /// <param name="first">The first atoms to be solved, whose potential gives the first bounds.</param>
    public ControlVariateSum(IWorkers workers, CorrectorSettings settings, Configuration first)
    {
        this.workers = workers;
        predictor = first.Predictor;
        useSymmetry = settings.UseSymmetry;
        var fine = QuadratureLevel.Fine(predictor, first.Sampling, settings.Quadrature);
        levels = settings.WideBox is { } wide
            ? [fine, QuadratureLevel.FermiSurface(predictor, first.Sampling, wide)]
            : [fine];
        bounds = Array.ConvertAll(levels, level => level.BoundsFor(first.BaselinePotential));
    }

    public int SpectrumWidenings { get; private set; }

    /// <inheritdoc cref="ControlVariate.Density"/>
    public Task<Response> Density(TrialHamiltonian hamiltonian) =>
        Sum(variate => variate.Density(hamiltonian), (a, b) => a + b);

    /// <inheritdoc cref="ControlVariate.TaperedCrystal"/>
    public Task<Response> TaperedCrystal() => Sum(variate => variate.TaperedCrystal(), (a, b) => a + b);

    public Task<Thermal> ProjectorEnergy(TrialHamiltonian hamiltonian, Response response) =>
        Sum(variate => variate.ProjectorEnergy(hamiltonian), (a, b) => a + b);

    /// <summary>The projectors are sampled in the Hamiltonian that one more step would give.</summary>
    public async Task<Vec3[]> Forces(CorrectorState state, ImmutableArray<int> resolved)
    {
        if (!state.Configuration.Atoms.IsNonlocal)
            return state.Forces(resolved, projectorChanges: []);

        var improved = state.Improved;
        int[] distinct = state.Distinct(resolved);
        var changes = await Sum(
            variate => variate.ProjectorForces(improved, distinct),
            (a, b) => Vec3.Add(a, b)
        );
        return state.Forces(resolved, changes);
    }

    /// <summary>Saves the bounds on the spectrum, and the calibrations that were made within them.</summary>
    public void Save(SavedState state)
    {
        state.Put("spectrum widenings", SpectrumWidenings);
        state.Put("calibrated levels", calibrated.Count);
        for (int level = 0; level < levels.Length; level++)
            state.PutBounds($"level {level} bounds", bounds[level]);

        foreach (var (level, variate) in calibrated.Index())
            state.PutSamples($"level {level} calibration", variate.Perfect);
    }

    public void Restore(SavedState state)
    {
        SpectrumWidenings = state.Integer("spectrum widenings");
        for (int level = 0; level < levels.Length; level++)
            bounds[level] = state.Bounds($"level {level} bounds");

        for (int level = 0; level < state.Integer("calibrated levels"); level++)
        {
            var perfect = state.Samples($"level {level} calibration", bounds[level]);
            calibrated.Add(Uncalibrated(level) with { Perfect = perfect });
        }
    }

    private ControlVariate Uncalibrated(int level) =>
        new(predictor, levels[level], useSymmetry, bounds[level], above: calibrated.LastOrDefault());

    private async Task<TAnswer> Sum<TAnswer>(
        Func<ControlVariate, QuadratureQuery<TAnswer>> queryOf,
        Func<TAnswer, TAnswer, TAnswer> add
    )
    {
        List<TAnswer> answers = [];
        while (answers.Count < levels.Length)
        {
            int level = answers.Count;
            var query = queryOf(await Calibrated(level));
            if (await SampleWithinBounds(level, query.Work) is { } samples)
                answers.Add(query.Answer(samples));
        }

        return answers.Aggregate(add);
    }

    private async Task<ControlVariate> Calibrated(int level)
    {
        while (calibrated.Count == level)
        {
            var variate = Uncalibrated(level);
            if (await SampleWithinBounds(level, variate.Calibration) is { } perfect)
                calibrated.Add(variate with { Perfect = perfect });
        }

        return calibrated[level];
    }

    /// <summary>
    /// The samples, or null if the spectrum passed the level's bounds, which are then widened.
    /// </summary>
    private async Task<ImmutableArray<Sample>?> SampleWithinBounds(int level, QuadratureWork work)
    {
        var samples = await workers.SampleIfAny(work);
        var wider = bounds[level].WidenedFor(samples);
        if (wider == bounds[level])
            return samples;

        SpectrumWidenings++;
        if (SpectrumWidenings > SpectralBounds.MostWidenings)
            throw NotConvergedException.Spectrum(wider);

        // A level completes the one before it, so those after this one need calibrating again too.
        bounds[level] = wider;
        calibrated.RemoveRange(level, calibrated.Count - level);
        return null;
    }
}
