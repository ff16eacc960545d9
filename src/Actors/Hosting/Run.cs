using Dft.Actors.Coordination;
using Dft.Numerics.Problems;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Hosting;

/// <summary>How each run of a job ended, and how fast the kernel ran.</summary>
internal sealed record JobOutcome(ImmutableArray<Outcome> Runs, KernelSpeed? Kernel);

/// <summary>Solves a job's problems on a cluster, which may be this process alone.</summary>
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
        async Task SolveAll(IWorkers workers, Action<Progress> report)
        {
            runs = await ProblemRunner.Run(problems, workers, report);
        }

        using var host = new CoordinatorHost(SolveAll, options);
        CoordinatorResult? result = await host.Run(interrupted);
        return result is null ? null : new JobOutcome(runs, result.Kernel);
    }
}
