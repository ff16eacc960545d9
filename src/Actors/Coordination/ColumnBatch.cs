using Dft.Actors.Protocol;
using Dft.Numerics.LowRank;

namespace Dft.Actors.Coordination;

/// <summary>The columns of one density matrix. Each bundle of vectors is one task.</summary>
/// <param name="strand">The name of the strand that asks.</param>
/// <param name="work">The quadratures.</param>
internal sealed class ColumnBatch(string strand, ColumnWork work) : PotentialBatch(work.Potential)
{
    private readonly Columns[] answers = new Columns[work.Vectors.Length];

    public override int TaskCount => answers.Length;

    /// <summary>There may be only a few orders, so no node takes one before it has a thread for it.</summary>
    public override double ThreadsPerOrder => 1;

    public override double SpeedRatioToRepeat => 2;

    /// <summary>The results, in the order of the bundles.</summary>
    public ImmutableArray<Columns> Answers => [.. answers];

    protected override double BytesPerThread =>
        ColumnKernel.BytesPerBlockPoint * work.Potential.Values.Length;

    public override WorkOrder OrderFor(WorkTag tag, string shard)
    {
        var address = new EntityAddress(shard, $"columns-{tag.Task}-of-{strand}");
        ImmutableArray<int> bricks = [.. Enumerable.Range(0, Layout.Count), BatchProjectors.BrickIndex];
        return new ColumnOrder(tag, address, work.Setup, work.Function, work.Vectors[tag.Task], bricks);
    }

    public override bool TryStore(WorkResult result)
    {
        if (result is not ColumnDone done || done.Columns.Values.Values.Length != work.Setup.Region.Length)
            return false;

        answers[result.Tag.Task] = done.Columns;
        return true;
    }
}
