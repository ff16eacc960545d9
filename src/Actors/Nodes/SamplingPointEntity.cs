using Akka.Actor;
using Dft.Actors.Protocol;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Quadrature.Bundles;

namespace Dft.Actors.Nodes;

/// <summary>The quadrature at one point of an order: one of the probes of a piece of work. The node's entities share the potential.</summary>
internal sealed record PointRequest(BlockOrder Order, int Slot, SharedWork Work, string Node, CancellationToken Obsolete)
    : EntityRequest(Order.Tag, Slot, $"{Node}-{Order.Block}", $"{Work.Potential.Counts.IndexOf(Order.Probes[Slot].Centre)}", Obsolete)
{
    public static PointRequest[] For(BlockOrder order, PotentialField potential, string node, CancellationToken obsolete)
    {
        var bundle = Bundling.Pays(order.Setup, potential, order.Probes) ? new SharedWork(order, .., potential) : null;
        return [.. order.Probes.Select((_, slot) => new PointRequest(order, slot, bundle ?? new(order, slot..(slot + 1), potential), node, obsolete))];
    }
}

/// <summary>The probes of an order that go through a kernel together. The first of their entities to be asked starts it.</summary>
internal sealed class SharedWork(BlockOrder order, Range slots, PotentialField potential)
{
    private Task<TimedSample[]>? outcome;
    private object? gate;

    public PotentialField Potential => potential;

    public async Task<TimedSample> Sample(int slot, ComputeService workbench, CancellationToken obsolete) =>
        (await LazyInitializer.EnsureInitialized(ref outcome, ref gate, () => workbench.Sample(new(order.Setup, order.Functions, potential, order.Probes[slots]), obsolete))
            .ConfigureAwait(false))[slot - slots.Start.Value];
}

/// <summary>Owns the quadratures at one grid point: the predictor's, the corrector's, and those of the projectors there. A shard is a block of space.</summary>
internal sealed class SamplingPointEntity(ComputeService workbench) : Entity<PointRequest, TimedSample>
{
    protected override Task<TimedSample> Calculate(PointRequest request, IActorRef asker) => request.Work.Sample(request.Slot, workbench, request.Obsolete);
}
