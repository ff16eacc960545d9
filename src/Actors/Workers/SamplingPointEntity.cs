using Dft.Actors.Protocol;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Workers;

/// <summary>
/// Owns the quadratures at up to 16 neighbouring sampling points, which is as many as the kernel can take
/// together. Its shard is a compact part of the sampled region.
/// </summary>
internal sealed class SamplingPointEntity(EntityHost host) : Entity(host)
{
    protected override async Task<WorkResult> Calculate(OrderReady ready)
    {
        var order = (SamplingOrder)ready.Order;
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
