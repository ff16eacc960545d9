using System.Diagnostics;
using System.Net;
using Dft.Actors.Checkpoints;
using Dft.Actors.Protocol;
using Dft.Actors.Workers;

namespace Dft.Actors.Hosting;

/// <summary>
/// Lends this process's threads to another's run, as a worker or as a standby. It finds the coordinator,
/// joins its cluster, and joins again whenever the connection is lost.
/// </summary>
/// <param name="network">Where the coordinator may be.</param>
/// <param name="compute">The threads.</param>
/// <param name="isVoter">Whether this process counts towards the coordinator's majority.</param>
/// <param name="replica">For a standby, the journal to keep up to date.</param>
/// <param name="notify">Tells the user when this process joins, and when it loses the coordinator.</param>
internal sealed class WorkerHost(
    Network network,
    ComputeService compute,
    bool isVoter,
    Journal? replica,
    Action<string> notify
)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);

    private readonly Stopwatch withoutCoordinator = Stopwatch.StartNew();

    /// <summary>Why the latest attempt to join or to stay failed.</summary>
    private string lastFailure = "";

    /// <summary>Whether a coordinator has ever admitted this process.</summary>
    public bool HasJoined { get; private set; }

    /// <summary>Works until the run ends.</summary>
    /// <exception cref="ClusterException">It was refused, or had no coordinator by the deadline.</exception>
    public async Task WorkUntilRunEnds(CancellationToken interrupted)
    {
        while (!await TryEachCoordinator(interrupted))
            ThrowIfPastDeadline();
    }

    /// <summary>Tries each coordinator once, and works for one that replies for as long as it does.</summary>
    /// <returns>Whether the run has ended.</returns>
    public async Task<bool> TryEachCoordinator(CancellationToken interrupted)
    {
        foreach (IPEndPoint coordinator in network.Coordinators)
        {
            IPEndPoint? local = await network.TryReach(coordinator, interrupted);
            if (local is null)
                lastFailure = $"nothing answers at {coordinator}";
            else if (await WorkFor(coordinator, local, interrupted))
                return true;
        }

        await Task.Delay(PollInterval, interrupted);
        return false;
    }

    public void RestartDeadline() => withoutCoordinator.Restart();

    public void ThrowIfPastDeadline()
    {
        TimeSpan waited = withoutCoordinator.Elapsed;
        if (waited > network.Deadline)
            throw new ClusterException($"no coordinator for {waited.TotalSeconds:F0} s: {lastFailure}");
    }

    /// <summary>Works until a coordinator disconnects this node or goes silent.</summary>
    /// <returns>Whether the run has ended.</returns>
    private async Task<bool> WorkFor(IPEndPoint coordinator, IPEndPoint local, CancellationToken interrupted)
    {
        // Each attempt has a new actor system, because one that a cluster has removed can never come back.
        var link = new CoordinatorLink(isVoter, replica);
        TransportSettings transport = network.Transport(local);
        await using var node = ClusterNode.StartWorker(
            transport,
            network.AddressOf(coordinator),
            compute,
            link
        );

        bool joined = false;
        while (link.Silence < Timeouts.CoordinatorSilence && !link.Disconnected.IsCompleted)
        {
            await LeaveIfInterrupted(node, interrupted);
            if (!joined && link.WasAdmitted)
            {
                notify($"joined the run at {coordinator} with {compute.Threads} threads");
                joined = true;
                HasJoined = true;
            }

            await Task.WhenAny(link.Disconnected, Task.Delay(PollInterval, interrupted));
        }

        if (link.Disconnected.IsCompleted)
        {
            Disconnect disconnect = await link.Disconnected;
            if (disconnect.RefusalReason is { } reason)
                throw new ClusterException($"refused by {coordinator}: {reason}");
            return true;
        }

        lastFailure = joined ? $"{coordinator} went silent" : NotAdmitted(coordinator, local);
        notify(lastFailure);
        if (joined)
            RestartDeadline();
        return false;
    }

    private static async Task LeaveIfInterrupted(ClusterNode node, CancellationToken interrupted)
    {
        if (!interrupted.IsCancellationRequested)
            return;

        // The delay lets the message reach the coordinator before the actor system stops.
        node.Leave();
        await Task.Delay(PollInterval, CancellationToken.None);
        interrupted.ThrowIfCancellationRequested();
    }

    private static string NotAdmitted(IPEndPoint coordinator, IPEndPoint local)
    {
        return $"{coordinator} answers, and did not admit this node; both must use the same credentials, "
            + $"or none, and it must be able to connect back to {local.Address}";
    }
}
