using System.Net;
using Akka.Actor.Setup;
using Dft.Actors.Checkpoints;
using Dft.Actors.Coordination;
using Dft.Actors.Nodes;
using Dft.Actors.Studies;
using Dft.Numerics.Studies;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Hosting;

/// <summary>What each study of a job found.</summary>
internal sealed record Outcome(ImmutableArray<Findings> Findings, KernelSpeed? Kernel);

/// <summary>Opens a run to other processes.</summary>
/// <param name="Listen">The address that they join.</param>
/// <param name="Network">The credentials, and the other coordinator if there are two.</param>
/// <param name="Standby">Whether to begin as the other coordinator's standby.</param>
/// <param name="Voters">The number of processes that vote. With fewer than three, nobody takes over and nobody steps down.</param>
internal sealed record Openness(IPEndPoint Listen, Network Network, bool Standby = false, int Voters = 1)
{
    public bool TakesOver => Voters >= 3;
}

internal sealed record RunOptions
{
    /// <summary>With none, the coordinator's own steps still get one thread, and workers do all the rest.</summary>
    public required int Threads { get; init; }

    public Journal Journal { get; init; } = Journal.Unsaved();

    /// <summary>Null keeps the run to this process.</summary>
    public Openness? Open { get; init; }

    public Action<Progress> Report { get; init; } = _ => { };

    /// <summary>Told of events that a user should see: nodes that come and go, and a checkpoint that does not fit.</summary>
    public Action<string> Say { get; init; } = _ => { };
}

/// <summary>Runs a job's studies. This process coordinates them for as long as it has a majority of the voters, and otherwise stands by.</summary>
internal static class Run
{
    /// <summary>The outcome, or null if the other coordinator finished the run.</summary>
    public static async Task<Outcome?> Studies(IReadOnlyList<Study> studies, RunOptions options, CancellationToken interrupted)
    {
        using var pool = new ComputePool(Math.Max(1, options.Threads));
        var (workbench, open) = (new ComputeService(pool, options.Threads), options.Open);
        var standby = open is null ? null : new Member(open.Network, workbench, open.TakesOver, options.Journal, options.Say);
        for (bool leading = open?.Standby != true; ; leading = open!.TakesOver && (standby!.HasJoined || !open.Standby))
        {
            if (leading)
            {
                ImmutableArray<Findings> findings = [];
                var assignment = new Assignment(
                    async (workforce, report) => findings = await StudyRunner.Run(studies, new Replay(options.Journal, workforce, options.Say), report), pool, options);
                var transport = open?.Network.Transport(open.Listen) ?? (SolitaryTransport.Settings, ActorSystemSetup.Empty);
                await using var node = Node.Found(transport, assignment, workbench);
                var end = await assignment.Completion.Task.WaitAsync(interrupted);
                if (end.Finished) return new(findings, end.Kernel);
                if (end.HadMajority) standby!.RestartDeadline();
                options.Say($"not coordinating: fewer than {open!.Voters / 2 + 1} of the {open.Voters} voters are here");
            }

            if (await standby!.Attend(interrupted)) return null;
            standby.CheckDeadline();
        }
    }
}
