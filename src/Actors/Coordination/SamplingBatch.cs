using Dft.Actors.Protocol;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Coordination;

/// <summary>
/// The quadratures in one potential. Every shard gets an equal run of the plan's tasks, which is a compact
/// part of space, so one placement of the shards balances every batch.
/// </summary>
internal sealed class SamplingBatch : Batch
{
    /// <summary>The kernel keeps about this many vectors of the box's size, for each of its lanes.</summary>
    private const int VectorsPerLane = 3;

    private readonly string strand;
    private readonly QuadratureWork work;
    private readonly BrickLayout layout;
    private readonly ImmutableArray<SamplingTask> tasks;
    private readonly Sample[] samples;
    private readonly double bytesPerThread;

    /// <param name="strand">The name of the strand that asks.</param>
    /// <param name="work">The quadratures.</param>
    /// <param name="plan">Their division into tasks, if that is known already.</param>
    public SamplingBatch(string strand, QuadratureWork work, SamplingPlan? plan = null)
    {
        tasks = (plan ?? new SamplingPlan(work)).Tasks;
        this.strand = strand;
        this.work = work;
        layout = new BrickLayout(work.Potential.Counts);
        samples = new Sample[work.Probes.Length];

        int lanes = work.Potential.Nonlocal.Species.IsEmpty ? 1 : SamplingOrder.MostPoints;
        bytesPerThread = sizeof(float) * VectorsPerLane * lanes * work.Setup.BoxCuboid;
    }

    public override EntityKind Kind => EntityKind.SamplingPoints;

    public override int TaskCount => tasks.Length;

    public override double ThreadsPerOrder => 0.5;

    /// <summary>An order is short, so any idle node may try.</summary>
    public override double SpeedRatioToRepeat => 0;

    public override string TaskInWords => "a quadrature";

    /// <summary>The results, in the order of the probes.</summary>
    public ImmutableArray<Sample> Samples => [.. samples];

    public override int ShardOf(int task) => (int)((long)task * ShardPlacement.Shards / TaskCount);

    public override double BytesFor(int task, int threads) =>
        sizeof(float) * (double)work.Potential.Values.Length + threads * bytesPerThread;

    /// <summary>A node's orders share its potential, and its threads' kernels.</summary>
    public override double BytesHeldBy(int task) => 0;

    public override WorkOrder OrderFor(WorkTag tag, string shard)
    {
        SamplingTask task = tasks[tag.Task];
        var address = new EntityAddress(shard, $"points-{tag.Task}-of-{strand}");
        ImmutableArray<Probe> probes = [.. task.Probes.Select(probe => work.Probes[probe])];
        return new SamplingOrder(tag, address, work.Setup, work.Functions, probes, task.Bricks);
    }

    /// <summary>The parts of the potential that a node has asked for.</summary>
    public IEnumerable<IMessage> Answer(BrickRequest request)
    {
        foreach (int brick in request.Bricks)
        {
            if (brick == BatchProjectors.BrickIndex)
                yield return new BatchProjectors(request.Batch, work.Potential.Nonlocal);
            else if (brick >= 0 && brick < layout.Count)
                yield return new Brick(
                    request.Batch,
                    layout.Counts,
                    brick,
                    layout.Cut(work.Potential, brick)
                );
        }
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
