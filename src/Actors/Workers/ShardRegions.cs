using Akka.Actor;
using Akka.Cluster.Sharding;
using ShardAllocations = System.Collections.Immutable.IImmutableDictionary<
    Akka.Actor.IActorRef,
    System.Collections.Immutable.IImmutableList<string>
>;

namespace Dft.Actors.Workers;

/// <summary>A node's shard regions, which route requests to the two kinds of entity.</summary>
internal sealed record ShardRegions(IActorRef SamplingPoints, IActorRef Elements)
{
    public static ShardRegions Start(ActorSystem system, ComputeService compute)
    {
        var samplingPoint = Props.Create(() => new SamplingPointEntity(compute));
        var element = Props.Create(() => new ElementEntity(compute));
        return new ShardRegions(
            StartRegion(system, "sampling-point", samplingPoint),
            StartRegion(system, "element", element)
        );
    }

    public IActorRef RegionFor(EntityRequest request) => request is PointRequest ? SamplingPoints : Elements;

    private static IActorRef StartRegion(ActorSystem system, string typeName, Props entity)
    {
        ClusterSharding sharding = ClusterSharding.Get(system);
        return sharding.Start(
            typeName,
            entity,
            ClusterShardingSettings.Create(system),
            new RequestExtractor(),
            new RequesterAllocationStrategy(),
            PoisonPill.Instance
        );
    }

    /// <summary>Reads the shard and the entity that a request is addressed to.</summary>
    private sealed class RequestExtractor : IMessageExtractor
    {
        public string? EntityId(object message) => (message as EntityRequest)?.EntityId;

        public object? EntityMessage(object message) => message;

        public string? ShardId(object message) => (message as EntityRequest)?.ShardId;

        public string ShardId(string entityId, object? messageHint = null) =>
            (messageHint as EntityRequest)?.ShardId ?? "";
    }

    /// <summary>
    /// Starts a shard on the node that asks for it. The coordinator has placed the shard already, by measured
    /// speed, when it chose the node to send the order to. So Akka's own rebalancing, which ignores speed and
    /// waits for the old host, is never needed. A shard's name includes its node's, so a straggler's block
    /// can run in two places at once.
    /// </summary>
    private sealed class RequesterAllocationStrategy : IShardAllocationStrategy
    {
        public Task<IActorRef> AllocateShard(
            IActorRef requester,
            string shardId,
            ShardAllocations currentShardAllocations
        )
        {
            return Task.FromResult(requester);
        }

        public Task<IImmutableSet<string>> Rebalance(
            ShardAllocations currentShardAllocations,
            IImmutableSet<string> rebalanceInProgress
        )
        {
            return Task.FromResult<IImmutableSet<string>>(ImmutableHashSet<string>.Empty);
        }
    }
}
