using Dft.Actors.Coordination;
using Dft.Actors.Nodes;
using Dft.Actors.Studies;
using Dft.Numerics.Studies;

namespace Dft.Actors.Hosting;

internal sealed record Outcome(Findings Findings, KernelSpeed? Kernel);

/// <summary>Runs a study on a cluster that this process founds.</summary>
internal static class Run
{
    public static async Task<Outcome> Study(Study study, int threads, Action<Progress> report, CancellationToken interrupted)
    {
        using var pool = new ComputePool(threads);
        Findings? findings = null;
        var assignment = new Assignment(async workforce => findings = await StudyRunner.Run(study, workforce, report), pool, report);
        await using var node = Node.Found(assignment, new(pool, threads), SolitaryTransport.Settings);
        var kernel = await assignment.Completion.Task.WaitAsync(interrupted);
        return new(findings!, kernel);
    }
}
