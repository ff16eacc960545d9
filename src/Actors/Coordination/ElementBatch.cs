using Dft.Actors.Protocol;
using Dft.Numerics.Bulk;
using Dft.Numerics.Mechanics;

namespace Dft.Actors.Coordination;

/// <summary>Some elements' unit-cell calculations. Each is one task.</summary>
/// <param name="strand">The name of the strand that asks.</param>
/// <param name="elements">Each one's number in the mesh, and its problem.</param>
internal sealed class ElementBatch(
    string strand,
    IReadOnlyList<(int Element, ElementProblem Problem)> elements
) : Batch
{
    private readonly ElementSolution[] solutions = new ElementSolution[elements.Count];
    private readonly double[] bytes = [.. elements.Select(element => ElementCost.Bytes(element.Problem))];

    public override EntityKind Kind => EntityKind.Element;

    public override int TaskCount => elements.Count;

    public override double ThreadsPerOrder => 1;

    /// <summary>
    /// A repeat may hold a thread for hours, so it must have a good chance of finishing first.
    /// </summary>
    public override double SpeedRatioToRepeat => 2;

    public override string TaskInWords => "a unit-cell calculation";

    /// <summary>Is told each iteration and residual, if the batch has one element.</summary>
    public Action<int, double>? OnIteration { get; init; }

    /// <summary>The results, in the order of the elements.</summary>
    public ImmutableArray<ElementSolution> Solutions => [.. solutions];

    /// <summary>A hash of the entity's name that is the same in every process.</summary>
    public override int ShardOf(int task) =>
        EntityOf(task).Aggregate(0, (hash, letter) => (31 * hash + letter) % ShardPlacement.Shards);

    public override double BytesFor(int task, int threads) => bytes[task];

    public override double BytesHeldBy(int task) => bytes[task];

    public override WorkOrder OrderFor(WorkTag tag, string shard) =>
        new ElementOrder(tag, new EntityAddress(shard, EntityOf(tag.Task)), elements[tag.Task].Problem);

    public override bool TryStore(WorkResult result)
    {
        if (result is not ElementDone done)
            return false;
        solutions[result.Tag.Task] = done.Solution;
        return true;
    }

    private string EntityOf(int task) => $"element-{elements[task].Element}-of-{strand}";
}
