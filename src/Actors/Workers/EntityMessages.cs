using Akka.Actor;
using Dft.Actors.Protocol;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Workers;

/// <summary>An entity tells its node's <see cref="NodeManager"/> that it has received an order.</summary>
internal sealed record OrderReceived(WorkOrder Order) : INoSerializationVerificationNeeded;

/// <summary>The manager tells an entity that the node has all that an order needs.</summary>
/// <param name="Order">The order.</param>
/// <param name="Potential">For a quadrature, the potential that the node's entities share.</param>
/// <param name="Cancellation">Is cancelled when the order is no longer wanted.</param>
internal sealed record OrderReady(WorkOrder Order, PotentialField? Potential, CancellationToken Cancellation)
    : INoSerializationVerificationNeeded;

/// <summary>Tells an entity to stop, because it has been idle or because its shard is moving.</summary>
internal sealed record Retire : INoSerializationVerificationNeeded;

/// <summary>What an entity has of the node that it is on.</summary>
internal sealed record EntityHost(string Node, IActorRef Manager, ComputeService Compute);
