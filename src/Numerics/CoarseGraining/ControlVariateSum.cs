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
internal sealed class ControlVariateSum
{
    /// <summary>In hartree. An energy errs by this for each electron that a defect adds or removes.</summary>
    private const double FermiLevelTolerance = 1e-5;

    private const int MostFermiLevelSteps = 12;

    private readonly IWorkers workers;
    private readonly Predictor predictor;
    private readonly bool useSymmetry;
    private readonly QuadratureLevel[] levels;
    private readonly SpectralBounds[] bounds;
    private readonly List<ControlVariate> calibrated = [];

    private bool knowsFermiLevel;

    /// <param name="workers">They make the quadratures.</param>
    /// <param name="settings">The boxes.</param>
    /// <param name="first">The first atoms to be solved, whose potential gives the first bounds.</param>
    public ControlVariateSum(IWorkers workers, CorrectorSettings settings, Configuration first)
    {
        this.workers = workers;
        predictor = first.Predictor;
        useSymmetry = settings.UseSymmetry;
        FermiLevel = predictor.Bulk.FermiLevel;
        knowsFermiLevel = predictor.Settings.Broadening.IsThermal;
        var fine = QuadratureLevel.Fine(predictor, first.Sampling, settings.Quadrature);
        levels = settings.WideBox is null ? [fine] : [fine, WideLevel(settings, first)];
        bounds = Array.ConvertAll(levels, level => level.BoundsFor(first.BaselinePotential));
    }

    /// <summary>
    /// How often the bounds on the spectrum have been widened. Answers from before and after differ a little,
    /// and must not be mixed.
    /// </summary>
    public int SpectrumWidenings { get; private set; }

    /// <summary>
    /// The crystal is the electrons' reservoir, so its Fermi level holds everywhere. At a temperature it is
    /// the predictor's. In the ground state it is found by <see cref="FindFermiLevel"/>.
    /// </summary>
    public double FermiLevel { get; private set; }

    /// <inheritdoc cref="ControlVariate.Density"/>
    public Task<Response> Density(TrialHamiltonian hamiltonian) =>
        Sum(variate => variate.Density(hamiltonian), (a, b) => a + b);

    /// <inheritdoc cref="ControlVariate.TaperedCrystal"/>
    public Task<Response> TaperedCrystal() => Sum(variate => variate.TaperedCrystal(), (a, b) => a + b);

    /// <inheritdoc cref="ControlVariate.ProjectorEnergy"/>
    public Task<Thermal> ProjectorEnergy(TrialHamiltonian hamiltonian) =>
        Sum(variate => variate.ProjectorEnergy(hamiltonian), (a, b) => a + b);

    /// <inheritdoc cref="ControlVariate.ProjectorForces"/>
    public Task<Vec3[]> ProjectorForces(TrialHamiltonian hamiltonian, IReadOnlyList<int> atoms) =>
        Sum(variate => variate.ProjectorForces(hamiltonian, atoms), (a, b) => Vec3.Add(a, b));

    /// <summary>Saves the bounds on the spectrum, and the calibrations that were made within them.</summary>
    public void Save(SavedState state)
    {
        state.Put("spectrum widenings", SpectrumWidenings);
        state.Put("Fermi level", FermiLevel);
        state.Put("calibrated levels", calibrated.Count);
        for (int level = 0; level < levels.Length; level++)
            state.PutBounds($"level {level} bounds", bounds[level]);

        foreach (var (level, variate) in calibrated.Index())
            state.PutSamples($"level {level} calibration", variate.Perfect);
    }

    public void Restore(SavedState state)
    {
        SpectrumWidenings = state.Integer("spectrum widenings");
        FermiLevel = state.NumbersIfAny("Fermi level")?[0] ?? FermiLevel;
        knowsFermiLevel = true;
        for (int level = 0; level < levels.Length; level++)
            bounds[level] = state.Bounds($"level {level} bounds");

        for (int level = 0; level < state.Integer("calibrated levels"); level++)
        {
            var perfect = state.Samples($"level {level} calibration", bounds[level]);
            calibrated.Add(Uncalibrated(level) with { Perfect = perfect });
        }
    }

    private static QuadratureLevel WideLevel(CorrectorSettings settings, Configuration first)
    {
        var wide = settings.WideBox!;
        var block = first.Predictor.Block;
        var onShell = settings.WideBoxIsOnShell ? new OnShellPotential(block, wide.CellGrid) : null;
        return QuadratureLevel.FermiSurface(first.Predictor, first.Sampling, wide, onShell);
    }

    private ControlVariate Uncalibrated(int level) =>
        levels[level]
            .NewControlVariate(predictor, FermiLevel, useSymmetry, bounds[level], calibrated.LastOrDefault());

    private async Task<TAnswer> Sum<TAnswer>(
        Func<ControlVariate, QuadratureQuery<TAnswer>> queryOf,
        Func<TAnswer, TAnswer, TAnswer> add
    )
    {
        if (!knowsFermiLevel)
            await FindFermiLevel();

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

    /// <summary>
    /// Finds, by the secant method, the level at which the quadratures give the perfect crystal its
    /// electrons. In the ground state that is up to some tens of meV from the predictor's. If it were left,
    /// the control variate would supply the missing electrons as a rigid background, which no defect could
    /// push aside, and a vacancy's energy would err by the valence times that difference.
    /// </summary>
    private async Task FindFermiLevel()
    {
        double densityOfStates = predictor.Gas.Response(0);
        double excess = await ExcessDensity();
        for (int step = 0; Math.Abs(excess / densityOfStates) > FermiLevelTolerance; step++)
        {
            if (step == MostFermiLevelSteps || !(densityOfStates > 0))
            {
                throw new NotConvergedException(
                    "the quadratures found no Fermi level; in the ground state they need a metal"
                );
            }

            double shift = -excess / densityOfStates;
            FermiLevel += shift;
            calibrated.Clear();
            double previous = excess;
            excess = await ExcessDensity();
            densityOfStates = (excess - previous) / shift;
        }

        knowsFermiLevel = true;
    }

    private async Task<double> ExcessDensity()
    {
        for (int level = 0; level < levels.Length; level++)
            await Calibrated(level);

        return calibrated.Sum(variate => variate.MeanPerfectDensity) - predictor.Block.Perfect.MeanDensity;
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
