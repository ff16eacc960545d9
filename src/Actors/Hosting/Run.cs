using Dft.Actors.Coordination;
using Dft.Actors.Protocol;
using Dft.Actors.Workers;
using Dft.Numerics.Problems;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Hosting;

/// <summary>How each run of a job ended, and how fast the kernel ran.</summary>
internal sealed record JobOutcome(ImmutableArray<Outcome> Runs, KernelSpeed? Kernel);

/// <summary>Runs a job on a cluster, which may be this process alone.</summary>
internal static class Run
{
    /// <summary>The outcome, or null if the other coordinator finished the run.</summary>
    public static async Task<JobOutcome?> Problems(
        IReadOnlyList<Problem> problems,
        RunOptions options,
        CancellationToken interrupted
    )
    {
        ImmutableArray<Outcome> runs = [];
        async Task SolveAll(IStrand job, Action<Progress> report)
        {
            runs = await new ProblemRunner(problems, job, report) { Archive = options.Archive }.Run();
        }

        CoordinatorResult? result = await Workflow(SolveAll, options, interrupted);
        return result is null ? null : new JobOutcome(runs, result.Kernel);
    }

    /// <summary>Null if the other coordinator finished the workflow.</summary>
    public static async Task<CoordinatorResult?> Workflow(
        Workflow workflow,
        RunOptions options,
        CancellationToken interrupted
    )
    {
        // A workflow that has workers to feed must not wait behind this process's own share of the work.
        int threads = Math.Max(1, options.Threads);
        using var computePool = new ComputePool(threads);
        using ComputePool? workflowPool = options.Listen is null ? null : new ComputePool(threads);
        var compute = new ComputeService(computePool, options.Threads);

        CoordinatorSetup NewSetup() =>
            new(workflow, workflowPool ?? computePool)
            {
                Journal = options.Journal,
                Voters = options.Listen?.Voters ?? 1,
                IsOpen = options.Listen is not null,
                Report = options.Report,
                Notify = options.Notify,
            };

        if (options.Listen is not { } listen)
            return await Alone(NewSetup(), compute, interrupted);

        var candidate = new Candidate(listen.Address, listen.StartsAsStandby, NewSetup);
        return await NodeHost.ForCoordinator(listen.Network, compute, candidate).Run(interrupted);
    }

    private static async Task<CoordinatorResult> Alone(
        CoordinatorSetup coordinator,
        ComputeService compute,
        CancellationToken interrupted
    )
    {
        var registration = new Registration(BuildIdentity.Current, IsVoter: true, StandbyJob: null);
        var setup = new NodeSetup(compute, new Membership(registration, coordinator.Notify))
        {
            Coordinator = coordinator,
        };
        await using var node = ClusterNode.Start(SingleNodeTransport.Settings, setup);
        return await coordinator.Completion.Task.WaitAsync(interrupted);
    }
}
