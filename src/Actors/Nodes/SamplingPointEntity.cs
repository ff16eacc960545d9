using Akka.Actor;
using Dft.Actors.Protocol;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Nodes;

/// <summary>The quadrature at one point of an order. The node's entities share the potential.</summary>
internal sealed record PointRequest(BlockOrder Order, int Slot, PotentialField Potential, string Node, CancellationToken Obsolete)
    : EntityRequest(Order.Tag, Slot, $"{Node}-{Order.Block}", $"{Potential.Counts.IndexOf(Order.Probes[Slot].Centre)}", Obsolete);

/// <summary>Owns the quadratures at one grid point: the predictor's, the corrector's, and those of the projectors there. A shard is a block of space.</summary>
internal sealed class SamplingPointEntity(Workbench workbench) : Entity<PointRequest, TimedSample>
{
    protected override Task<TimedSample> Calculate(PointRequest request, IActorRef asker) =>
        workbench.Sample(request.Order.Setup, request.Order.Functions, request.Potential, request.Order.Probes[request.Slot], request.Obsolete);
}
