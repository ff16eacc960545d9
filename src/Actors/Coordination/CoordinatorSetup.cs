using Dft.Actors.Checkpoints;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Coordination;

/// <summary>
/// The loops of a job. They ask the workers through its first strand, and report their progress.
/// </summary>
internal delegate Task Workflow(IStrand job, Action<Progress> report);

/// <summary>
/// What a <see cref="Coordinator"/> is started with, should the singleton come to this node.
/// </summary>
/// <param name="Workflow">What it runs, once it has a majority of the voters.</param>
/// <param name="Threads">Those that the workflow runs on.</param>
internal sealed record CoordinatorSetup(Workflow Workflow, TaskScheduler Threads)
{
    /// <summary>With fewer voters than this, no standby takes over and no coordinator steps down.</summary>
    public const int FewestVotersForFailover = 3;

    /// <summary>Null for a run that keeps no checkpoint.</summary>
    public Journal? Journal { get; init; }

    /// <summary>The number of processes that vote, this one included.</summary>
    public int Voters { get; init; } = 1;

    /// <summary>Whether other processes can join.</summary>
    public bool IsOpen { get; init; }

    public Action<Progress> Report { get; init; } = _ => { };

    /// <summary>Tells the user of nodes that join, fail and leave.</summary>
    public Action<string> Notify { get; init; } = _ => { };

    /// <summary>The coordinator completes this when it is done, or fails it if the workflow throws.</summary>
    public TaskCompletionSource<CoordinatorResult> Completion { get; } =
        new(TaskCreationOptions.RunContinuationsAsynchronously);

    public bool HasFailover => Voters >= FewestVotersForFailover;

    /// <summary>The least number of voters that is more than half.</summary>
    public int Majority => Voters / 2 + 1;

    /// <summary>Runs the workflow from its beginning, over whatever the journal holds.</summary>
    /// <param name="cluster">Computes the rest.</param>
    /// <param name="report">Is told its progress.</param>
    /// <param name="term">Once this is cancelled, the workflow can write no more.</param>
    public async Task Resume(ICluster cluster, Action<Progress> report, CancellationToken term)
    {
        if (Journal is null)
        {
            await Workflow(new UnrecordedStrand(cluster, JournalAddress.Root), report);
            return;
        }

        var replay = new Replay(Journal, cluster, Notify, term);
        await Workflow(replay.FirstStrand(), report);
        replay.WarnOfUnusedFormat1Answers();
    }
}
