using Dft.Actors.Checkpoints;
using Dft.Actors.Coordination;
using Dft.Actors.Workers;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Hosting;

/// <summary>
/// Runs a workflow on a cluster, with checkpoints. This process coordinates for as long as it has a majority
/// of the voters, and is otherwise the other coordinator's standby.
/// </summary>
internal sealed class CoordinatorHost(Workflow workflow, RunOptions options) : IDisposable
{
    private readonly ComputePool pool = new(Math.Max(1, options.Threads));

    /// <summary>The result of a finished workflow, or null if the other coordinator finished it.</summary>
    public async Task<CoordinatorResult?> Run(CancellationToken interrupted)
    {
        var compute = new ComputeService(pool, options.Threads);
        if (options.Listen is { } listen)
            return await CoordinateOrStandBy(listen, compute, interrupted);

        CoordinatorSetup setup = NewSetup(voters: 1);
        await using var node = ClusterNode.StartCoordinator(SingleNodeTransport.Settings, setup, compute);
        return await setup.Completion.Task.WaitAsync(interrupted);
    }

    public void Dispose() => pool.Dispose();

    private async Task<CoordinatorResult?> CoordinateOrStandBy(
        ListenOptions listen,
        ComputeService compute,
        CancellationToken interrupted
    )
    {
        bool isVoter = listen.HasFailover;
        var standby = new WorkerHost(listen.Network, compute, isVoter, options.Journal, options.Notify);
        bool isCandidate = !listen.StartsAsStandby;
        while (true)
        {
            if (isCandidate)
            {
                CoordinatorSetup setup = NewSetup(listen.Voters);
                TransportSettings transport = listen.Network.Transport(listen.Address);
                await using var node = ClusterNode.StartCoordinator(transport, setup, compute);
                CoordinatorResult result = await setup.Completion.Task.WaitAsync(interrupted);
                if (result.Finished)
                    return result;

                if (result.HadMajority)
                    standby.RestartDeadline();
                NotifyNoMajority(listen.Voters);
            }

            bool runEnded = await standby.TryEachCoordinator(interrupted);
            if (runEnded)
                return null;
            standby.ThrowIfPastDeadline();

            // A process that began as the standby does not take over a run that it has never joined.
            isCandidate = listen.HasFailover && (standby.HasJoined || !listen.StartsAsStandby);
        }
    }

    private CoordinatorSetup NewSetup(int voters)
    {
        return new CoordinatorSetup(ResumeFromJournal, pool)
        {
            Journal = options.Journal,
            Voters = voters,
            Report = options.Report,
            Notify = options.Notify,
        };
    }

    /// <summary>Each coordinator starts the workflow from its beginning, and replays the journal.</summary>
    private Task ResumeFromJournal(IWorkers workers, Action<Progress> report) =>
        workflow(new ReplayingWorkers(options.Journal, workers, options.Notify), report);

    private void NotifyNoMajority(int voters)
    {
        int majority = VoterRegistry.Majority(voters);
        options.Notify($"not coordinating: fewer than {majority} of the {voters} voters are here");
    }
}
