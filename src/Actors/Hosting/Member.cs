using System.Diagnostics;
using System.Net;
using Dft.Actors.Checkpoints;
using Dft.Actors.Nodes;

namespace Dft.Actors.Hosting;

/// <summary>A process that lends its threads to another's run: a worker, or a standby.</summary>
/// <param name="network">Where the coordinator may be.</param>
/// <param name="workbench">The threads.</param>
/// <param name="voter">Whether it counts towards the coordinator's majority.</param>
/// <param name="replica">For a standby, the journal to keep up to date.</param>
/// <param name="say">Told when it joins and when it loses the coordinator.</param>
internal sealed class Member(Network network, ComputeService workbench, bool voter, Journal? replica, Action<string> say)
{
    /// <summary>A member gives up a coordinator that is silent for this long. It must outlast <see cref="Coordination.VoterRegistry.Lease"/>.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(8);

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(250);

    private readonly Stopwatch alone = Stopwatch.StartNew();
    private string obstacle = "";

    /// <summary>Whether it has ever been admitted.</summary>
    public bool HasJoined { get; private set; }

    /// <summary>Serves until the run ends, coming back after every break.</summary>
    public async Task Serve(CancellationToken interrupted)
    {
        while (!await Attend(interrupted)) CheckDeadline();
    }

    /// <summary>Tries each coordinator once, and serves one that answers for as long as it does. True if the run has ended.</summary>
    public async Task<bool> Attend(CancellationToken interrupted)
    {
        foreach (var coordinator in network.Coordinators)
        {
            if (await network.Reach(coordinator, interrupted) is not { } local) obstacle = $"nothing answers at {coordinator}";
            else if (await Attend(coordinator, local, interrupted)) return true;
        }

        await Task.Delay(Poll, interrupted);
        return false;
    }

    public void RestartDeadline() => alone.Restart();

    public void CheckDeadline()
    {
        if (alone.Elapsed > network.Deadline) throw new ClusterException($"no coordinator for {alone.Elapsed.TotalSeconds:F0} s: {obstacle}");
    }

    private async Task<bool> Attend(IPEndPoint coordinator, IPEndPoint local, CancellationToken interrupted)
    {
        // Each visit has a new actor system, since one that a cluster has given up can never come back.
        var liaison = new CoordinatorLink(voter, replica);
        await using var node = Node.Join(network.Transport(local), network.AddressOf(coordinator), workbench, liaison);
        bool joined = false;
        while (liaison.Silence < Patience && !liaison.Dismissal.IsCompleted)
        {
            if (interrupted.IsCancellationRequested)
            {
                node.Leave();
                await Task.Delay(Poll, CancellationToken.None);
                interrupted.ThrowIfCancellationRequested();
            }

            if (liaison.WasWelcomed && !joined) say($"joined the run at {coordinator} with {workbench.Threads} threads");
            joined = liaison.WasWelcomed;
            HasJoined |= joined;
            await Task.WhenAny(liaison.Dismissal, Task.Delay(Poll, interrupted));
        }

        if (liaison.Dismissal.IsCompleted) return (await liaison.Dismissal).Refusal is not { } refusal ? true : throw new ClusterException($"refused by {coordinator}: {refusal}");
        obstacle = joined ? $"{coordinator} went silent"
            : $"{coordinator} answers, and did not admit this node; both must use the same credentials, or none, and it must be able to connect back to {local.Address}";
        say(obstacle);
        if (joined) alone.Restart();
        return false;
    }
}
