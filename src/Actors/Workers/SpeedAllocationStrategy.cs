using Akka.Actor;
using Akka.Cluster.Sharding;
using Dft.Actors.Protocol;
using ShardAllocations = System.Collections.Immutable.IImmutableDictionary<
    Akka.Actor.IActorRef,
    System.Collections.Immutable.IImmutableList<string>
>;

namespace Dft.Actors.Workers;

/// <summary>
/// Tells Akka where to start each shard, and which to move, so that a node has shards in proportion to its
/// measured speed. The speeds are the coordinator's, so the strategy asks it. Akka runs the strategy on the
/// cluster's oldest node, which after a take-over need not be the coordinator's.
/// </summary>
/// <param name="kind">That of the shards' entities.</param>
/// <param name="coordinator">Its proxy.</param>
/// <param name="thisNode">The name of the node that the strategy is on.</param>
internal sealed class SpeedAllocationStrategy(EntityKind kind, IActorRef coordinator, string thisNode)
    : IShardAllocationStrategy
{
    /// <summary>
    /// If the node's region has not registered yet, the answer is nobody, and Akka asks again.
    /// </summary>
    public async Task<IActorRef> AllocateShard(
        IActorRef requester,
        string shardId,
        ShardAllocations currentShardAllocations
    )
    {
        var reply = await TryAsk<ShardHomeReply>(new ShardHomeRequest(kind, shardId)).ConfigureAwait(false);
        if (reply is null)
            return ActorRefs.Nobody;

        string home = reply.Node ?? thisNode;
        return currentShardAllocations.Keys.FirstOrDefault(region => NodeOf(region) == home)
            ?? ActorRefs.Nobody;
    }

    public async Task<IImmutableSet<string>> Rebalance(
        ShardAllocations currentShardAllocations,
        IImmutableSet<string> rebalanceInProgress
    )
    {
        var atRest =
            from region in currentShardAllocations
            from shard in region.Value
            where !rebalanceInProgress.Contains(shard)
            select new ShardLocation(shard, NodeOf(region.Key));
        var reply = await TryAsk<RebalanceReply>(new RebalanceRequest(kind, [.. atRest]))
            .ConfigureAwait(false);
        return (reply?.Shards ?? []).ToImmutableHashSet();
    }

    private string NodeOf(IActorRef region) =>
        region.Path.Address.HasGlobalScope ? NodeName.Of(region.Path.Address) : thisNode;

    private async Task<TReply?> TryAsk<TReply>(IMessage request)
        where TReply : class
    {
        try
        {
            return await coordinator.Ask<TReply>(request, Timeouts.Delivery).ConfigureAwait(false);
        }
        catch (AskTimeoutException)
        {
            return null;
        }
    }
}
