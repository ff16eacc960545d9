using Akka.Actor;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Coordination;

/// <summary>The cluster as a workflow sees it. Each request goes to the coordinator as one batch.</summary>
internal sealed class ClusterWorkers(IActorRef coordinator) : IWorkers
{
    public async Task<ImmutableArray<Sample>> Sample(QuadratureWork work)
    {
        var batch = new SamplingBatch(work);
        await Submit(batch);
        return batch.Samples;
    }

    public async Task<ImmutableArray<ElementSolution>> Solve(
        IReadOnlyList<(int Element, ElementProblem Problem)> elements
    )
    {
        var batch = new ElementBatch(elements);
        await Submit(batch);
        return batch.Solutions;
    }

    private Task Submit(Batch batch)
    {
        coordinator.Tell(batch, ActorRefs.NoSender);
        return batch.Completion;
    }
}
