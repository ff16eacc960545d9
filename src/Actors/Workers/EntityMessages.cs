using Akka.Actor;
using Dft.Actors.Protocol;

namespace Dft.Actors.Workers;

/// <summary>
/// A request from the <see cref="NodeManager"/> to an entity on the same node. It never crosses the network:
/// an order for a block does, and the manager makes a request for each point of it.
/// </summary>
/// <param name="Tag">The order that the request is part of.</param>
/// <param name="IndexInOrder">Which part of the order it is.</param>
/// <param name="ShardId">The entity's shard. It begins with the node's name.</param>
/// <param name="EntityId">The entity.</param>
/// <param name="Cancellation">Is cancelled when the node moves on to another batch.</param>
internal abstract record EntityRequest(
    WorkTag Tag,
    int IndexInOrder,
    string ShardId,
    string EntityId,
    CancellationToken Cancellation
) : INoSerializationVerificationNeeded;

/// <summary>Asks an <see cref="ElementEntity"/> to solve its unit cell.</summary>
internal sealed record ElementRequest(ElementOrder Order, string Node, CancellationToken Cancellation)
    : EntityRequest(
        Order.Tag,
        IndexInOrder: 0,
        ShardId: $"{Node}-{ElementOrder.ShardOf(Order.Element)}",
        EntityId: $"{Order.Element}",
        Cancellation
    );

/// <summary>Asks a <see cref="SamplingPointEntity"/> for the quadrature of one probe of an order.</summary>
internal sealed record PointRequest(
    BlockOrder Order,
    int IndexInOrder,
    ProbeGroup Group,
    string Node,
    CancellationToken Cancellation
)
    : EntityRequest(
        Order.Tag,
        IndexInOrder,
        ShardId: $"{Node}-{Order.Block}",
        EntityId: $"{Group.Potential.Counts.IndexOf(Order.Probes[IndexInOrder].Centre)}",
        Cancellation
    );

/// <summary>An entity's calculation has succeeded, failed or been cancelled.</summary>
internal sealed record EntityReply<TResult>(EntityRequest Request, Task<TResult> Calculation)
    : INoSerializationVerificationNeeded;
