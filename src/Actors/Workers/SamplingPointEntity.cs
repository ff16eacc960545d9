using Akka.Actor;

namespace Dft.Actors.Workers;

/// <summary>
/// Owns the quadratures at one grid point: those of the perfect crystal, of the crystal with its defects, and
/// of the projectors there. Its shard is a block of space.
/// </summary>
internal sealed class SamplingPointEntity(ComputeService compute) : Entity<PointRequest, TimedSample>
{
    protected override Task<TimedSample> Calculate(PointRequest request, IActorRef replyTo) =>
        request.Group.Sample(request.IndexInOrder, compute, request.Cancellation);
}
