using Dft.Numerics.Inputs;

namespace Dft.Numerics.Relaxations;

/// <summary>Where a relaxation has got to.</summary>
/// <param name="End">The last evaluation.</param>
/// <param name="Optimizer">With the stiffness that it has learnt.</param>
/// <param name="Steps">The number of times that the atoms moved.</param>
/// <param name="IsAtRest">False if the steps ran out, or if the last evaluation is not valid.</param>
internal sealed record Relaxation<TWarmStart>(
    Evaluation<TWarmStart> End,
    Optimizer Optimizer,
    int Steps,
    bool IsAtRest
)
{
    public bool IsUnderWay => End.IsValid && !IsAtRest;
}

/// <summary>The relaxation loop of every solver, and the outer loop of the paper's Algorithm 1.</summary>
/// <param name="ForceTolerance">Atoms are at rest when no force is larger. Infinity holds them.</param>
/// <param name="MaxSteps">It gives up after this many moves.</param>
internal sealed record Relaxer(double ForceTolerance, int MaxSteps)
{
    public const int DefaultMaxSteps = 40;

    /// <summary>1 meV/Å, in hartree per bohr.</summary>
    private const double DefaultForceTolerance = 1.9446904e-5;

    /// <summary>
    /// A molecule's bonds and a bare nucleus are far stiffer, and get this many times that.
    /// </summary>
    private const double StiffFactor = 10;

    /// <summary>
    /// The ground state's forces are good to a few meV/Å, for the smoothing of its step. It gets this many
    /// times that tolerance, which leaves atoms within about 0.002 Å of rest.
    /// </summary>
    private const double GroundStateFactor = 2.5;

    /// <summary>The relaxer with a model's tolerances.</summary>
    public static Relaxer For(Model model, bool isMolecule = false, int defaultMaxSteps = DefaultMaxSteps)
    {
        bool stiff = isMolecule || model.Crystal.Species.Any(ion => ion.IsAllElectron);
        double softFactor = model.IsGroundState ? GroundStateFactor : 1;
        double tolerance = (stiff ? StiffFactor : softFactor) * DefaultForceTolerance;
        return new Relaxer(
            model.Overrides.ForceTolerance ?? tolerance,
            model.Overrides.MaxRelaxationSteps ?? defaultMaxSteps
        );
    }

    /// <summary>Moves the atoms until their forces vanish.</summary>
    /// <param name="start">The evaluation at the optimizer's present positions.</param>
    /// <param name="optimizer">Chooses the steps.</param>
    /// <param name="beforeStep">Told of each evaluation that the atoms move away from.</param>
    /// <param name="model">Gives the forces.</param>
    /// <param name="checkpoint">Stores the relaxation as it goes, if it is given.</param>
    public async Task<Relaxation<TWarmStart>> Relax<TWarmStart>(
        Evaluation<TWarmStart> start,
        Optimizer optimizer,
        Action<Evaluation<TWarmStart>> beforeStep,
        ForceModel<TWarmStart> model,
        IRelaxationCheckpoint<TWarmStart>? checkpoint = null
    )
    {
        async Task<Relaxation<TWarmStart>> Evaluate(Relaxation<TWarmStart> last)
        {
            var state = await model(last.Optimizer.Displacements, last.End);
            return last with { End = state, IsAtRest = IsAtRest(state) };
        }

        Task<Relaxation<TWarmStart>> StepWith(Relaxation<TWarmStart> last, Optimizer moved)
        {
            beforeStep(last.End);
            return Evaluate(last with { Optimizer = moved, Steps = last.Steps + 1 });
        }

        var relaxation = new Relaxation<TWarmStart>(start, optimizer, Steps: 0, IsAtRest(start));
        relaxation = checkpoint?.Resume(relaxation) ?? relaxation;
        while (relaxation.IsUnderWay)
        {
            // If the forces are small but rough, the atoms stay, and the model converges further.
            if (ForcesVanish(relaxation.End))
                relaxation = await Evaluate(relaxation);
            else if (relaxation.Steps < MaxSteps)
                relaxation = await StepWith(relaxation, relaxation.Optimizer.Step(relaxation.End.Forces));
            else
                break;

            if (checkpoint is not null && relaxation.IsUnderWay)
                relaxation = await checkpoint.Keep(relaxation, StepWith);
        }

        return relaxation;
    }

    private bool ForcesVanish<TWarmStart>(Evaluation<TWarmStart> state) =>
        state.LargestForce <= ForceTolerance;

    private bool IsAtRest<TWarmStart>(Evaluation<TWarmStart> state) =>
        state.IsValid && ForcesVanish(state) && state.IsPrecise;
}
