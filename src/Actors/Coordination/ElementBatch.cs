using Dft.Actors.Protocol;
using Dft.Numerics.Mechanics;

namespace Dft.Actors.Coordination;

/// <summary>Some elements' unit-cell calculations. Each is one task.</summary>
internal sealed class ElementBatch(IReadOnlyList<(int Element, ElementProblem Problem)> elements) : Batch
{
    private readonly ElementSolution[] solutions = new ElementSolution[elements.Count];

    public override int TaskCount => elements.Count;

    public override int OrdersPerThread => 1;

    /// <summary>The results, in the order of the elements.</summary>
    public ImmutableArray<ElementSolution> Solutions => [.. solutions];

    public override int ShardOf(int task) => ElementOrder.ShardOf(elements[task].Element);

    public override IEnumerable<IMessage> MessagesFor(WorkTag tag, HashSet<int> sentBricks)
    {
        var (element, problem) = elements[tag.Task];
        return [new ElementOrder(tag, element, problem)];
    }

    public override bool TryStore(WorkResult result)
    {
        if (result is not ElementDone done)
            return false;
        solutions[result.Tag.Task] = done.Solution;
        return true;
    }
}
