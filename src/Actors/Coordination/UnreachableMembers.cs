using Akka.Cluster;
using Dft.Actors.Protocol;

namespace Dft.Actors.Coordination;

/// <summary>
/// Downs the members of Akka's cluster that stay unreachable. Until a lost member is removed, no new one can
/// come up. Only the coordinator downs members, and never itself.
/// </summary>
internal sealed class UnreachableMembers(Cluster cluster)
{
    private readonly Dictionary<UniqueAddress, TimeSpan> unreachableSince = [];

    /// <summary>To be called regularly.</summary>
    public void DownOverdue(TimeSpan now)
    {
        var unreachable = cluster.State.Unreachable.Select(member => member.UniqueAddress).ToHashSet();
        unreachable.Remove(cluster.SelfUniqueAddress);

        UniqueAddress[] recoveredOrRemoved = [.. unreachableSince.Keys.Except(unreachable)];
        foreach (UniqueAddress member in recoveredOrRemoved)
            unreachableSince.Remove(member);

        foreach (UniqueAddress member in unreachable)
        {
            unreachableSince.TryAdd(member, now);
            if (now - unreachableSince[member] > Timeouts.Delivery)
                cluster.Down(member.Address);
        }
    }
}
