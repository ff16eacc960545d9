using Akka.Actor;
using Akka.Cluster.Sharding;
using Dft.Actors.Protocol;

namespace Dft.Actors.Workers;

/// <summary>A node's shard regions. They take an order to its entity, on whichever node that is.</summary>
internal static class ShardRegions
{
    /// <param name="system">The node's.</param>
    /// <param name="host">What the entities on this node compute with.</param>
    /// <param name="coordinator">It knows the nodes' speeds.</param>
    public static void Start(ActorSystem system, EntityHost host, IActorRef coordinator)
    {
        void StartRegion(EntityKind kind, Props entity) =>
            ClusterSharding
                .Get(system)
                .Start(
                    kind.ToString(),
                    entity,
                    ClusterShardingSettings.Create(system),
                    new OrderExtractor(),
                    new SpeedAllocationStrategy(kind, coordinator, host.Node),
                    handOffStopMessage: new Retire()
                );

        StartRegion(EntityKind.SamplingPoints, Props.Create(() => new SamplingPointEntity(host)));
        StartRegion(EntityKind.Element, Props.Create(() => new ElementEntity(host)));
    }

    public static IActorRef Of(ActorSystem system, EntityKind kind) =>
        ClusterSharding.Get(system).ShardRegion(kind.ToString());

    /// <summary>Reads the shard and the entity that an order is addressed to.</summary>
    private sealed class OrderExtractor : IMessageExtractor
    {
        public string? EntityId(object message) => (message as WorkOrder)?.To.Entity;

        public object? EntityMessage(object message) => message;

        public string? ShardId(object message) => (message as WorkOrder)?.To.Shard;

        public string ShardId(string entityId, object? messageHint = null) =>
            (messageHint as WorkOrder)?.To.Shard ?? "";
    }
}
