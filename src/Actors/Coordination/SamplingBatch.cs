using Dft.Actors.Protocol;
using Dft.Numerics.Algebra;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Quadrature.Bundles;

namespace Dft.Actors.Coordination;

/// <summary>One potential's quadratures, sorted into blocks of space and cut into orders of a few points.</summary>
internal sealed class SamplingBatch : Batch
{
    private const int BlockEdge = 16;

    private readonly QuadratureWork work;
    private readonly Bricks bricks;
    private readonly (int Block, int[] Slots, ImmutableArray<int> Bricks)[] tasks;
    private readonly Sample[] samples;

    public SamplingBatch(QuadratureWork work)
    {
        this.work = work;
        bricks = new(work.Potential.Counts);
        samples = new Sample[work.Probes.Length];
        var (reach, blocks) = (work.Setup.Box().Reach, ((Vec3)work.Potential.Counts / BlockEdge).Ceiling());
        tasks = [.. Enumerable.Range(0, samples.Length).GroupBy(slot => blocks.IndexOf(((Vec3)work.Probes[slot].Centre / BlockEdge).Floor())).OrderBy(block => block.Key)
            .SelectMany(block =>
            {
                var seen = bricks.Around(Int3.Of(axis => block.Min(slot => work.Probes[slot].Centre[axis])), Int3.Of(axis => block.Max(slot => work.Probes[slot].Centre[axis])), reach);
                if (!work.Potential.Nonlocal.Species.IsEmpty) seen = seen.Add(ProjectorSheet.Index);
                return block.GroupBy(slot => work.Probes[slot].Measure)
                    .SelectMany(alike => Bundling.Compact([.. alike], (int slot) => work.Probes[slot].Centre, BlockOrder.MostPoints)).Select(slots => (block.Key, slots, seen));
            })];
    }

    public override int TaskCount => tasks.Length;

    public override int OrdersPerThread => 2;

    public ImmutableArray<Sample> Samples => [.. samples];

    public override int ShardOf(int task) => tasks[task].Block;

    public override IEnumerable<IMessage> Messages(WorkTag tag, HashSet<int> sent)
    {
        var (block, slots, needed) = tasks[tag.Task];
        return [
            .. needed.Where(sent.Add).Select(IMessage (index) => index == ProjectorSheet.Index
                ? new ProjectorSheet(tag.Batch, work.Potential.Nonlocal) : new Brick(tag.Batch, bricks.Counts, index, bricks.Cut(work.Potential, index))),
            new BlockOrder(tag, block, work.Setup, work.Functions, [.. slots.Select(slot => work.Probes[slot])], needed)];
    }

    public override bool Accept(Answer answer)
    {
        int[] slots = tasks[answer.Tag.Task].Slots;
        if (answer is not BlockDone done || done.Samples.Length != slots.Length) return false;
        for (int i = 0; i < slots.Length; i++) samples[slots[i]] = done.Samples[i];
        return true;
    }
}
