using Dft.Actors.Protocol;
using Dft.Numerics.Algebra;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Coordination;

/// <summary>
/// The quadratures in one potential. The probes are sorted into cubic blocks of space, which are the shards,
/// and each block's are divided into tasks of a few points.
/// </summary>
internal sealed class SamplingBatch : Batch
{
    /// <summary>Grid points along a block's edge.</summary>
    private const int BlockEdge = 16;

    private readonly QuadratureWork work;
    private readonly BrickLayout layout;
    private readonly List<SamplingTask> tasks = [];
    private readonly Sample[] samples;

    public SamplingBatch(QuadratureWork work)
    {
        this.work = work;
        layout = new BrickLayout(work.Potential.Counts);
        samples = new Sample[work.Probes.Length];

        Int3 reach = work.Setup.Box().Reach;
        foreach (IGrouping<int, int> block in ProbesByBlock())
        {
            ImmutableArray<int> bricks = BricksNeededBy(block, reach);
            foreach (int[] probes in DivideIntoTasks(block))
                tasks.Add(new SamplingTask(block.Key, probes, bricks));
        }
    }

    public override int TaskCount => tasks.Count;

    public override int OrdersPerThread => 2;

    /// <summary>The results, in the order of the probes.</summary>
    public ImmutableArray<Sample> Samples => [.. samples];

    public override int ShardOf(int task) => tasks[task].Block;

    public override IEnumerable<IMessage> MessagesFor(WorkTag tag, HashSet<int> sentBricks)
    {
        SamplingTask task = tasks[tag.Task];
        List<IMessage> messages = [];
        foreach (int brick in task.Bricks)
        {
            if (sentBricks.Add(brick))
                messages.Add(PotentialMessage(tag.Batch, brick));
        }

        ImmutableArray<Probe> probes = [.. task.Probes.Select(probe => work.Probes[probe])];
        messages.Add(new BlockOrder(tag, task.Block, work.Setup, work.Functions, probes, task.Bricks));
        return messages;
    }

    public override bool TryStore(WorkResult result)
    {
        int[] probes = tasks[result.Tag.Task].Probes;
        if (result is not BlockDone done || done.Samples.Length != probes.Length)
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
        return byMeasure.SelectMany(alike => Bundling.Compact(alike, CentreOf, BlockOrder.MostPoints));
    }

    private IMessage PotentialMessage(BatchId batch, int brick)
    {
        if (brick == BatchProjectors.BrickIndex)
            return new BatchProjectors(batch, work.Potential.Nonlocal);
        return new Brick(batch, layout.Counts, brick, layout.Cut(work.Potential, brick));
    }

    /// <summary>The indices of a task's block, of its probes, and of the bricks that it needs.</summary>
    private sealed record SamplingTask(int Block, int[] Probes, ImmutableArray<int> Bricks);
}
