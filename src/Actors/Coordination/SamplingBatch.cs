using Dft.Actors.Protocol;
using Dft.Numerics.Algebra;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Coordination;

/// <summary>
/// The quadratures in one potential. The probes are sorted into cubic blocks of space, and each block's are
/// divided into tasks of a few points. Every shard gets an equal run of that list of tasks, so one placement
/// of the shards balances every batch.
/// </summary>
internal sealed class SamplingBatch : Batch
{
    /// <summary>Grid points along a block's edge.</summary>
    private const int BlockEdge = 16;

    /// <summary>The kernel keeps about this many vectors of the box's size, for each of its lanes.</summary>
    private const int VectorsPerLane = 3;

    private readonly string strand;
    private readonly QuadratureWork work;
    private readonly BrickLayout layout;
    private readonly List<SamplingTask> tasks = [];
    private readonly Sample[] samples;
    private readonly double bytesPerThread;

    /// <param name="strand">The name of the strand that asks.</param>
    /// <param name="work">The quadratures.</param>
    public SamplingBatch(string strand, QuadratureWork work)
    {
        this.strand = strand;
        this.work = work;
        layout = new BrickLayout(work.Potential.Counts);
        samples = new Sample[work.Probes.Length];

        int lanes = work.Potential.Nonlocal.Species.IsEmpty ? 1 : SamplingOrder.MostPoints;
        bytesPerThread = sizeof(float) * VectorsPerLane * lanes * work.Setup.BoxCuboid;

        Int3 reach = work.Setup.Box().Reach;
        foreach (IGrouping<int, int> block in ProbesByBlock())
        {
            ImmutableArray<int> bricks = BricksNeededBy(block, reach);
            foreach (int[] probes in DivideIntoTasks(block))
                tasks.Add(new SamplingTask(probes, bricks));
        }
    }

    public override EntityKind Kind => EntityKind.SamplingPoints;

    public override int TaskCount => tasks.Count;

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

    private Int3 CentreOf(int probe) => work.Probes[probe].Centre;

    /// <summary>The probes' indices, grouped by the index of their block, in the order of that.</summary>
    private IEnumerable<IGrouping<int, int>> ProbesByBlock()
    {
        Int3 blocksPerAxis = ((Vec3)work.Potential.Counts / BlockEdge).Ceiling();
        int BlockOf(int probe) => blocksPerAxis.IndexOf(((Vec3)CentreOf(probe) / BlockEdge).Floor());

        return Enumerable.Range(0, work.Probes.Length).GroupBy(BlockOf).OrderBy(block => block.Key);
    }

    /// <summary>The bricks that some probes' boxes reach, and the projectors if there are any.</summary>
    private ImmutableArray<int> BricksNeededBy(IEnumerable<int> probes, Int3 reach)
    {
        Int3[] centres = [.. probes.Select(CentreOf)];
        Int3 lowCorner = Int3.Of(axis => centres.Min(centre => centre[axis]));
        Int3 highCorner = Int3.Of(axis => centres.Max(centre => centre[axis]));
        ImmutableArray<int> bricks = layout.Around(lowCorner, highCorner, reach);
        return work.Potential.Nonlocal.Species.IsEmpty ? bricks : bricks.Add(BatchProjectors.BrickIndex);
    }

    /// <summary>A task's probes measure the same thing and lie close, so that they can be bundled.</summary>
    private IEnumerable<int[]> DivideIntoTasks(IEnumerable<int> probes)
    {
        var byMeasure = probes.GroupBy(probe => work.Probes[probe].Measure).Select(group => group.ToArray());
        return byMeasure.SelectMany(alike => Bundling.Compact(alike, CentreOf, SamplingOrder.MostPoints));
    }

    /// <summary>The indices of a task's probes, and of the bricks that it needs.</summary>
    private sealed record SamplingTask(int[] Probes, ImmutableArray<int> Bricks);
}
