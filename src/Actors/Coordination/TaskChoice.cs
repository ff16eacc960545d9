using Dft.Actors.Protocol;

namespace Dft.Actors.Coordination;

/// <summary>
/// Chooses the next task for a node that has room. First come the tasks of its own shards. When those run out
/// it takes other nodes', and when no task is waiting it repeats the oldest order that is still unanswered.
/// </summary>
/// <param name="node">The node.</param>
/// <param name="nodes">All of them.</param>
/// <param name="now">The time.</param>
internal sealed class TaskChoice(NodeState node, NodePool nodes, TimeSpan now)
{
    /// <summary>Null if there is nothing that the node may do.</summary>
    /// <param name="batches">The open ones, oldest first.</param>
    /// <param name="placements">Those of each kind of entity's shards.</param>
    public SentOrder? Next(
        IReadOnlyCollection<OpenBatch> batches,
        IReadOnlyDictionary<EntityKind, ShardPlacement> placements
    )
    {
        foreach (OpenBatch batch in batches)
        {
            bool Owns(int shard) => placements[batch.Work.Kind].OwnerOf(shard) == node.Name;
            if (batch.TakeOwn(Owns, MayTry(batch)) is { } own)
                return new SentOrder(batch, own, now);
        }

        foreach (OpenBatch batch in batches)
        {
            if (batch.Steal(placements[batch.Work.Kind].OwnerOf, MayTry(batch)) is { } stolen)
                return new SentOrder(batch, stolen, now);
        }

        bool hasIdleThread = node.BusyThreads <= node.Threads - 1;
        return hasIdleThread ? OrderToRepeat() : null;
    }

    private Func<int, bool> MayTry(OpenBatch batch) => task => nodes.MayTry(node, batch, task, now);

    private SentOrder? OrderToRepeat()
    {
        var speeds = nodes.Speeds();
        var oldestFirst = nodes.All.SelectMany(other => other.InFlight).OrderBy(order => order.Value.SentAt);
        foreach (var (tag, order) in oldestFirst)
        {
            bool mayRepeat = !node.InFlight.ContainsKey(tag) && MayTry(order.Batch)(order.Task);
            if (mayRepeat && MightFinishFirst(tag, order.Batch.Work, speeds))
                return order with { SentAt = now };
        }

        return null;
    }

    /// <summary>Silent nodes do not count as holding an order, and no more than two others ever do.</summary>
    private bool MightFinishFirst(WorkTag tag, Batch work, IReadOnlyDictionary<string, double> speeds)
    {
        var holders = nodes.All.Where(other => other.InFlight.ContainsKey(tag) && !other.IsSilent(now));
        return holders.ToArray() switch
        {
            [] => true,
            [var holder] => speeds[node.Name]
                >= work.SpeedRatioToRepeat * speeds.GetValueOrDefault(holder.Name),
            _ => false,
        };
    }
}
