using Dft.Actors.Protocol;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Coordination;

/// <summary>
/// The quadratures at some sampling points. A shard's run of the plan's tasks is a compact part of space.
/// </summary>
internal sealed class SamplingBatch : PotentialBatch
{
    /// <summary>The kernel keeps about this many vectors of the box's size, for each of its lanes.</summary>
    private const int VectorsPerLane = 3;

    private readonly string strand;
    private readonly QuadratureWork work;
    private readonly ImmutableArray<SamplingTask> tasks;
    private readonly Sample[] samples;

    /// <param name="strand">The name of the strand that asks.</param>
    /// <param name="work">The quadratures.</param>
    /// <param name="plan">Their division into tasks, if that is known already.</param>
    public SamplingBatch(string strand, QuadratureWork work, SamplingPlan? plan = null)
        : base(work.Potential)
    {
        tasks = (plan ?? new SamplingPlan(work)).Tasks;
        this.strand = strand;
        this.work = work;
        samples = new Sample[work.Probes.Length];

        int lanes = work.Potential.Nonlocal.Species.IsEmpty ? 1 : SamplingOrder.MostPoints;
        BytesPerThread = sizeof(float) * VectorsPerLane * lanes * work.Setup.BoxCuboid;
    }

    public override int TaskCount => tasks.Length;

    public override double ThreadsPerOrder => 0.5;

    /// <summary>An order is short, so any idle node may try.</summary>
    public override double SpeedRatioToRepeat => 0;

    /// <summary>The results, in the order of the probes.</summary>
    public ImmutableArray<Sample> Samples => [.. samples];

    protected override double BytesPerThread { get; }

    public override WorkOrder OrderFor(WorkTag tag, string shard)
    {
        SamplingTask task = tasks[tag.Task];
        var address = new EntityAddress(shard, $"points-{tag.Task}-of-{strand}");
        ImmutableArray<Probe> probes = [.. task.Probes.Select(probe => work.Probes[probe])];
        return new SamplingOrder(tag, address, work.Setup, work.Functions, probes, task.Bricks);
    }

    public override bool TryStore(WorkResult result)
    {
        int[] probes = tasks[result.Tag.Task].Probes;
        if (result is not SamplingDone done || done.Samples.Length != probes.Length)
            return false;

        for (int i = 0; i < probes.Length; i++)
            samples[probes[i]] = done.Samples[i];
        return true;
    }
}
