using Dft.Numerics.Crystals;
using Dft.Numerics.Mechanics;

namespace Dft.Numerics.Workflows;

/// <summary>Tells the user of a run's progress, and keeps its <see cref="RunHistory"/>.</summary>
/// <param name="History">Where it is kept.</param>
/// <param name="OnProgress">Who is told.</param>
/// <param name="Heading">Goes before the name of every stage.</param>
internal sealed record RunLog(RunHistory History, Action<Progress> OnProgress, string Heading = "")
{
    /// <summary>A log that tells nobody.</summary>
    public static RunLog Silent => new(new RunHistory(), _ => { });

    /// <summary>Names this part of this run, among all those of the job.</summary>
    public string Name => Heading + Part;

    /// <summary>The part of a stage's name that says which part of the run it belongs to.</summary>
    private string Part { get; init; } = "";

    private bool IsAuxiliary { get; init; }

    /// <summary>The log of one part of the run.</summary>
    public RunLog ForPart(string part) => this with { Part = Part + part };

    /// <summary>
    /// The log of a calculation that the run only compares with, as for a binding energy. Its iterations and
    /// steps are counted, but its atoms and settings are not the run's, and are not kept.
    /// </summary>
    public RunLog ForAuxiliary(string part) => ForPart(part) with { IsAuxiliary = true };

    /// <summary>A stage's name within the run, as an error message gives it.</summary>
    public string NameOf(string stage) => Part + stage;

    public void Report(Progress progress) =>
        OnProgress(progress with { Stage = Heading + NameOf(progress.Stage) });

    public void Begin(string stage) => Report(new Progress(stage));

    public void Warn(string warning)
    {
        if (!History.Warnings.Contains(warning))
            History.Warnings = History.Warnings.Add(warning);
    }

    public void Record(Discretisation discretisation)
    {
        if (!IsAuxiliary)
            History.Discretisation = discretisation;
    }

    public void Record(ImmutableArray<ResolvedAtom> atoms)
    {
        if (!IsAuxiliary)
            History.ResolvedAtoms = atoms;
    }

    /// <summary>Counts a relaxation step, which moves away from these atoms.</summary>
    public void RecordStep(ImmutableArray<ResolvedAtom> atoms)
    {
        History.RelaxationSteps++;
        if (!IsAuxiliary)
            History.Trajectory = History.Trajectory.Add(atoms);
    }

    /// <summary>
    /// Records the last loop of an orbital solver, and its steps if the job relaxes the atoms.
    /// </summary>
    /// <param name="start">The atoms before they moved.</param>
    /// <param name="solution">What the solver found.</param>
    /// <param name="relax">If not, any steps were only the shuffle under a strain, and do not count.</param>
    public void RecordRelaxation(Crystal start, ElementSolution solution, bool relax)
    {
        History.Residuals = solution.Electrons.Residuals;
        foreach (var step in relax ? solution.Path : [])
            RecordStep(ResolvedAtom.All(start.Displaced(step.Shuffle), step.Forces));
    }

    /// <summary>For a relaxation that starts again. Its steps so far still count.</summary>
    public void ClearTrajectory()
    {
        if (!IsAuxiliary)
            History.Trajectory = [];
    }
}
