using System.Net;
using Dft.Actors.Checkpoints;
using Dft.Actors.Coordination;
using Dft.Actors.Protocol;
using Dft.Actors.Workers;

namespace Dft.Actors.Hosting;

/// <summary>
/// Keeps a process in a run's cluster until the run ends. It joins a coordinator that answers, or else founds
/// the cluster if it may, and starts again whenever it is cut off.
/// </summary>
internal sealed class NodeHost
{
    private const string PartialFailure = "the network has failed in part; forming the cluster again";

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);

    /// <summary>A hand-over waits for every member. After this long it is left to the resolver.</summary>
    private static readonly TimeSpan HandOverTimeout = TimeSpan.FromSeconds(5);

    private readonly Network network;
    private readonly ComputeService compute;
    private readonly Action<string> notify;
    private readonly bool isVoter;

    // These are null for a worker.
    private readonly Candidate? candidate;
    private readonly CoordinatorSetup? settings;
    private readonly JournalCopy? copy;

    /// <summary>When this process last had a coordinator, or was one.</summary>
    private long lastInRun;

    private bool hasBeenInRun;

    /// <summary>Why the latest attempt to join or to stay failed.</summary>
    private string lastFailure = "";

    private NodeHost(Network network, ComputeService compute, bool isVoter, Action<string> notify)
    {
        this.network = network;
        this.compute = compute;
        this.isVoter = isVoter;
        this.notify = notify;
        lastInRun = network.Clock.GetTimestamp();
    }

    private NodeHost(Network network, ComputeService compute, Candidate candidate, CoordinatorSetup settings)
        : this(network, compute, isVoter: settings.HasFailover, settings.Notify)
    {
        this.candidate = candidate;
        this.settings = settings;
        copy = settings.Journal is { } journal ? new JournalCopy(journal) : null;
    }

    /// <summary>Without a vote, the first coordinator stays the only one.</summary>
    private bool MayJoin => candidate is null || isVoter || candidate.StartsAsStandby;

    /// <summary>
    /// A standby founds a cluster only with a vote, and only for a run that it has been in.
    /// </summary>
    private bool MayFound =>
        candidate is not null && (!candidate.StartsAsStandby || (isVoter && hasBeenInRun));

    public static NodeHost ForWorker(
        Network network,
        ComputeService compute,
        bool isVoter,
        Action<string> notify
    ) => new(network, compute, isVoter, notify);

    public static NodeHost ForCoordinator(Network network, ComputeService compute, Candidate candidate) =>
        new(network, compute, candidate, candidate.NewSetup());

    /// <summary>The result of the workflow, or null if another process finished it.</summary>
    /// <exception cref="ClusterException">It was refused, or had no coordinator by the deadline.</exception>
    public async Task<CoordinatorResult?> Run(CancellationToken interrupted)
    {
        while (true)
        {
            foreach (IPEndPoint coordinator in MayJoin ? network.Coordinators : [])
            {
                if (await TryJoin(coordinator, isVoter, interrupted) is { } joined)
                    return joined.Result;
            }

            if (MayFound && await Found(interrupted) is { } founded)
                return founded.Result;

            TimeSpan waited = network.Clock.GetElapsedTime(lastInRun);
            if (waited > network.Deadline)
                throw new ClusterException($"no coordinator for {waited.TotalSeconds:F0} s: {lastFailure}");
            await Task.Delay(PollInterval, network.Clock, interrupted);
        }
    }

    private static string NotAdmitted(IPEndPoint coordinator, IPEndPoint local) =>
        $"{coordinator} answers, and did not admit this node; both must use the same credentials, "
        + $"or none, and it must be able to connect back to {local.Address}";

    /// <summary>Null unless the run ended while this process was in it.</summary>
    private async Task<RunEnd?> TryJoin(IPEndPoint coordinator, bool asVoter, CancellationToken interrupted)
    {
        if (await network.TryReach(coordinator, interrupted) is not { } route)
        {
            lastFailure = $"nothing answers at {coordinator}";
            return null;
        }

        // A standby that can take over listens where the others will look for it.
        bool mayTakeOver = candidate is not null && asVoter;
        IPEndPoint local = mayTakeOver ? candidate!.Address : route;
        var registration = new Registration(BuildIdentity.Current, asVoter, settings?.Journal?.JobId);
        var membership = new Membership(registration, notify) { JoinedAt = $"{coordinator}" };
        var setup = new NodeSetup(compute, membership)
        {
            Seed = network.AddressOf(coordinator),
            Coordinator = mayTakeOver ? candidate!.NewSetup() : null,
            Copy = copy,
        };
        var (cause, reason, result) = await Stay(local, setup, interrupted);
        switch (cause)
        {
            case DisconnectCause.RunEnded:
                return new RunEnd(result);
            case DisconnectCause.Refused:
                throw new ClusterException($"refused by {coordinator}: {reason}");
            case DisconnectCause.NoVote:
                return await TryJoin(coordinator, asVoter: false, interrupted);
        }

        string silence = membership.WasAdmitted
            ? $"{coordinator} went silent"
            : NotAdmitted(coordinator, local);
        NoteFailure(result is null ? silence : reason);
        if (membership.WasAdmitted && result is not { HadMajority: false })
            NoteTimeInRun();
        return null;
    }

    /// <summary>
    /// The founder is a voter even in a run with no vote, so the resolver always keeps its side.
    /// </summary>
    private async Task<RunEnd?> Found(CancellationToken interrupted)
    {
        var registration = new Registration(BuildIdentity.Current, IsVoter: true, StandbyJob: null);
        var setup = new NodeSetup(compute, new Membership(registration, notify))
        {
            Coordinator = candidate!.NewSetup(),
        };
        var (cause, reason, result) = await Stay(candidate.Address, setup, interrupted);
        if (cause == DisconnectCause.RunEnded)
            return new RunEnd(result);

        string cutOff = isVoter ? "not coordinating: cut off from most of the voters" : PartialFailure;
        NoteFailure(result is null ? cutOff : reason);
        if (result is not { HadMajority: false })
            NoteTimeInRun();
        return null;
    }

    /// <summary>Runs one actor system for as long as it is of use.</summary>
    private async Task<StayEnd> Stay(IPEndPoint local, NodeSetup setup, CancellationToken interrupted)
    {
        await using var node = ClusterNode.Start(network.Transport(local), setup);
        Task<Disconnect> disconnected = setup.Membership.Ended;
        Task<CoordinatorResult> coordinated = (setup.Coordinator?.Completion ?? new()).Task;
        try
        {
            await Task.WhenAny(disconnected, coordinated).WaitAsync(interrupted);
        }
        catch (OperationCanceledException) when (setup.Coordinator is { HasFailover: true })
        {
            await Task.WhenAny(
                node.HandOver(),
                Task.Delay(HandOverTimeout, network.Clock, CancellationToken.None)
            );
            throw;
        }

        if (!coordinated.IsCompleted)
        {
            var (cause, reason) = await disconnected;
            return new StayEnd(cause, reason, Result: null);
        }

        CoordinatorResult result = await coordinated;
        string noMajority =
            $"not coordinating: fewer than {settings!.Majority} of the {settings.Voters} voters are here";
        return new StayEnd(
            result.Finished ? DisconnectCause.RunEnded : DisconnectCause.Lost,
            result.IsClusterBroken ? PartialFailure : noMajority,
            result
        );
    }

    private void NoteFailure(string failure)
    {
        lastFailure = failure;
        notify(failure);
    }

    private void NoteTimeInRun()
    {
        hasBeenInRun = true;
        lastInRun = network.Clock.GetTimestamp();
    }

    /// <summary>The result is present if this node's own coordinator ended the stay.</summary>
    private sealed record StayEnd(DisconnectCause Cause, string Reason, CoordinatorResult? Result);

    private sealed record RunEnd(CoordinatorResult? Result);
}
