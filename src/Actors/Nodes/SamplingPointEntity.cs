using Akka.Actor;
using Dft.Actors.Protocol;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Nodes;

/// <summary>The quadrature at one point of an order. The node's entities share the potential.</summary>
internal sealed record PointRequest(BlockOrder Order, int Slot, PotentialField Potential, string Node, CancellationToken Obsolete)
    : EntityRequest(Order.Tag, $"{Node}-{Order.Block}", $"{Order.Points[Slot].X}_{Order.Points[Slot].Y}_{Order.Points[Slot].Z}", Obsolete);

/// <summary>Owns the Lanczos quadratures at one grid point, the predictor's among them. A shard is a block of space.</summary>
internal sealed class SamplingPointEntity(Workbench workbench) : Entity<PointRequest, TimedSample>
{
    protected override Task<TimedSample> Calculate(PointRequest request, IActorRef asker) =>
        workbench.Sample(request.Order.Setup, request.Order.Function, request.Potential, request.Order.Points[request.Slot], request.Obsolete);
}
