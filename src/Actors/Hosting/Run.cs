using Dft.Actors.Coordination;
using Dft.Actors.Studies;
using Dft.Numerics.Studies;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Hosting;

/// <summary>What each study of a job found, and how fast the kernel ran.</summary>
internal sealed record Outcome(ImmutableArray<Findings> Findings, KernelSpeed? Kernel);

/// <summary>Runs a job's studies on a cluster, which may be this process alone.</summary>
internal static class Run
{
    /// <summary>The outcome, or null if the other coordinator finished the run.</summary>
    public static async Task<Outcome?> Studies(
        IReadOnlyList<Study> studies,
        RunOptions options,
        CancellationToken interrupted
    )
    {
        ImmutableArray<Findings> findings = [];
        async Task RunStudies(IWorkers workers, Action<Progress> report)
        {
            findings = await StudyRunner.Run(studies, workers, report);
        }

        using var host = new CoordinatorHost(RunStudies, options);
        CoordinatorResult? result = await host.Run(interrupted);
        return result is null ? null : new Outcome(findings, result.Kernel);
    }
}
