using Akka.Actor;
using Akka.Cluster.Sharding;

namespace Dft.Actors.Nodes;

/// <summary>A node's regions for the two kinds of entity.</summary>
internal sealed record Shards(IActorRef SamplingPoints, IActorRef Elements)
{
    public static Shards Start(ActorSystem system, ComputeService workbench)
    {
        IActorRef Region(string name, Props entity) => ClusterSharding.Get(system).Start(
            name, entity, ClusterShardingSettings.Create(system), new Addressing(), new WhereAsked(), PoisonPill.Instance);
        return new(Region("sampling-point", Props.Create(() => new SamplingPointEntity(workbench))), Region("element", Props.Create(() => new ElementEntity(workbench))));
    }

    private sealed class Addressing : IMessageExtractor
    {
        public string? EntityId(object message) => (message as EntityRequest)?.Entity;

        public object? EntityMessage(object message) => message;

        public string? ShardId(object message) => (message as EntityRequest)?.Shard;

        public string ShardId(string entityId, object? messageHint = null) => (messageHint as EntityRequest)?.Shard ?? "";
    }

    /// <summary>
    /// The coordinator places shards by measured speed, by choosing which node to send a block to; so a shard starts on the node
    /// that asks for it. Its name holds the node's. Akka's own rebalancing, which ignores speed and waits on the old host,
    /// is never needed, and a straggler's block can run in two places at once.
    /// </summary>
    private sealed class WhereAsked : IShardAllocationStrategy
    {
        public Task<IActorRef> AllocateShard(IActorRef requester, string shardId, IImmutableDictionary<IActorRef, IImmutableList<string>> currentShardAllocations) =>
            Task.FromResult(requester);

        public Task<IImmutableSet<string>> Rebalance(IImmutableDictionary<IActorRef, IImmutableList<string>> currentShardAllocations, IImmutableSet<string> rebalanceInProgress) =>
            Task.FromResult<IImmutableSet<string>>(ImmutableHashSet<string>.Empty);
    }
}
