using Dft.Actors.Protocol;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Workers;

/// <summary>
/// The probes of an order that go through the kernel together. Their entities share the group, and the first
/// of them to be asked starts the calculation for all.
/// </summary>
internal sealed class ProbeGroup(BlockOrder order, int firstProbe, int probeCount, PotentialField potential)
{
    private readonly Lock startLock = new();
    private Task<TimedSample[]>? calculation;

    public PotentialField Potential => potential;

    /// <summary>
    /// The group of each of an order's probes. They all have the same one if a bundle is faster, and
    /// otherwise each has its own.
    /// </summary>
    public static ProbeGroup[] ForEachProbe(BlockOrder order, PotentialField potential)
    {
        int count = order.Probes.Length;
        if (Bundling.IsWorthwhile(order.Setup, potential, order.Probes))
            return [.. Enumerable.Repeat(new ProbeGroup(order, firstProbe: 0, count, potential), count)];

        var groups = new ProbeGroup[count];
        for (int probe = 0; probe < count; probe++)
            groups[probe] = new ProbeGroup(order, probe, probeCount: 1, potential);
        return groups;
    }

    /// <summary>The sample of one probe, which is named by its index in the order.</summary>
    public async Task<TimedSample> Sample(int probe, ComputeService compute, CancellationToken cancellation)
    {
        TimedSample[] samples = await StartOnce(compute, cancellation).ConfigureAwait(false);
        return samples[probe - firstProbe];
    }

    private Task<TimedSample[]> StartOnce(ComputeService compute, CancellationToken cancellation)
    {
        lock (startLock)
        {
            if (calculation is null)
            {
                ImmutableArray<Probe> probes = order.Probes.Slice(firstProbe, probeCount);
                var work = new QuadratureWork(order.Setup, order.Functions, potential, probes);
                calculation = compute.Sample(work, cancellation);
            }

            return calculation;
        }
    }
}
