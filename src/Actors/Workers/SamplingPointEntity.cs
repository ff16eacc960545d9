using Dft.Actors.Protocol;
using Dft.Numerics.LowRank;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Workers;

/// <summary>
/// Owns the quadratures at up to 16 neighbouring sampling points, which is as many as the kernel can take
/// together. Its shard is a compact part of the sampled region. In the ground state it owns those of a bundle
/// of eight vectors, each of which stands for many points.
/// </summary>
internal sealed class SamplingPointEntity(EntityHost host) : Entity(host)
{
    protected override Task<WorkResult> Calculate(OrderReady ready) =>
        ready.Order is ColumnOrder columns
            ? Apply(columns, ready)
            : Sample((SamplingOrder)ready.Order, ready);

    private async Task<WorkResult> Apply(ColumnOrder order, OrderReady ready)
    {
        var work = new ColumnWork(order.Setup, order.Function, ready.Potential!, [order.Vectors]);
        TimedColumns done = await Host.Compute.Apply(work, ready.Cancellation).ConfigureAwait(false);
        return new ColumnDone(order.Tag, Host.Node, done.Columns, done.Seconds, done.PointSteps);
    }

    private async Task<WorkResult> Sample(SamplingOrder order, OrderReady ready)
    {
        var work = new QuadratureWork(order.Setup, order.Functions, ready.Potential!, order.Probes);

        // Points that are not bundled go to the threads one by one.
        var parts = Bundling.IsWorthwhile(work.Setup, work.Potential, work.Probes)
            ? [work]
            : work.Probes.Select(probe => work with { Probes = [probe] });
        var sampling = parts.Select(part => Host.Compute.Sample(part, ready.Cancellation));
        TimedSamples[] results = await Task.WhenAll(sampling).ConfigureAwait(false);
        return new SamplingDone(
            order.Tag,
            Host.Node,
            [.. results.SelectMany(result => result.Samples)],
            results.Sum(result => result.Seconds),
            results.Sum(result => result.PointSteps)
        );
    }
}
