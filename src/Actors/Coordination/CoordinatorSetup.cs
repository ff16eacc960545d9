using Dft.Actors.Checkpoints;
using Dft.Actors.Workers;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Coordination;

/// <summary>
/// The loops of a calculation. They give the workers one batch at a time, and report their progress.
/// </summary>
internal delegate Task Workflow(IWorkers workers, Action<Progress> report);

/// <summary>What a <see cref="Coordinator"/> is started with.</summary>
/// <param name="Workflow">What it runs, once it has a majority of the voters.</param>
/// <param name="Pool">The threads that the workflow runs on.</param>
internal sealed record CoordinatorSetup(Workflow Workflow, ComputePool Pool)
{
    /// <summary>The journal that a standby is sent a copy of.</summary>
    public Journal Journal { get; init; } = Journal.InMemory();

    /// <summary>The number of processes that vote, this one included.</summary>
    public int Voters { get; init; } = 1;

    public Action<Progress> Report { get; init; } = _ => { };

    /// <summary>Tells the user of nodes that join and leave.</summary>
    public Action<string> Notify { get; init; } = _ => { };

    /// <summary>The coordinator completes this when it stops, or fails it if the workflow throws.</summary>
    public TaskCompletionSource<CoordinatorResult> Completion { get; } =
        new(TaskCreationOptions.RunContinuationsAsynchronously);
}
