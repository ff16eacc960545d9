using Dft.Actors.Protocol;
using Dft.Numerics.Mechanics;

namespace Dft.Actors.Coordination;

/// <summary>Some elements' unit-cell calculations, one to an order.</summary>
internal sealed class ElementBatch(IReadOnlyList<(int Element, ElementProblem Problem)> elements) : Batch
{
    private readonly ElementSolution[] solutions = new ElementSolution[elements.Count];

    public override int TaskCount => elements.Count;

    public override int OrdersPerThread => 1;

    public ImmutableArray<ElementSolution> Solutions => [.. solutions];

    public override int ShardOf(int task) => ElementOrder.ShardOf(elements[task].Element);

    public override IEnumerable<IMessage> Messages(WorkTag tag, HashSet<int> sent) => [new ElementOrder(tag, elements[tag.Task].Element, elements[tag.Task].Problem)];

    public override bool Accept(Answer answer)
    {
        if (answer is not ElementDone done) return false;
        solutions[answer.Tag.Task] = done.Solution;
        return true;
    }
}
