using Akka.Actor;
using Dft.Actors.Checkpoints;
using Dft.Numerics.Bulk;
using Dft.Numerics.LowRank;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Coordination;

/// <summary>The cluster as a workflow sees it. Each request goes to the coordinator as one batch.</summary>
internal sealed class ClusterWorkers(IActorRef coordinator) : ICluster
{
    /// <summary>
    /// The runs of a sweep often need the same unit cells. This many batches of them are kept.
    /// </summary>
    private const int SharedBatches = 64;

    private readonly Lock gate = new();
    private readonly List<(ElementProblem[] Problems, ElementBatch Batch)> recentCells = [];

    /// <summary>Those who wait for the cluster to grow, by the number of strands that it must pass.</summary>
    private readonly Dictionary<int, TaskCompletionSource> waitingForCapacity = [];

    private int capacity;

    public IWorkers WorkersFor(string strand) => new StrandWorkers(this, strand);

    public Task WhenWorkersCanServeMoreThan(int strands)
    {
        lock (gate)
        {
            if (capacity > strands)
                return Task.CompletedTask;

            waitingForCapacity.TryAdd(
                strands,
                new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)
            );
            return waitingForCapacity[strands].Task;
        }
    }

    /// <summary>Says how many strands the nodes have use for.</summary>
    public void SetCapacity(int strands)
    {
        lock (gate)
        {
            capacity = strands;
            foreach (int passed in waitingForCapacity.Keys.Where(count => count < strands).ToList())
            {
                waitingForCapacity[passed].SetResult();
                waitingForCapacity.Remove(passed);
            }
        }
    }

    private TBatch Submit<TBatch>(TBatch batch)
        where TBatch : Batch
    {
        coordinator.Tell(batch, ActorRefs.NoSender);
        return batch;
    }

    /// <summary>
    /// The batch that solves some problems: another strand's if there is one, and else a new one.
    /// </summary>
    private ElementBatch ShareOrSubmit(ElementProblem[] problems, ElementBatch batch)
    {
        if (problems.Length > CellCache.LargestBatch)
            return Submit(batch);

        lock (gate)
        {
            if (recentCells.Find(recent => CellCache.AreSame(recent.Problems, problems)).Batch is { } shared)
                return shared;

            if (recentCells.Count == SharedBatches)
                recentCells.RemoveAt(0);
            recentCells.Add((problems, batch));
            return Submit(batch);
        }
    }

    private sealed class StrandWorkers(ClusterWorkers cluster, string strand) : IWorkers
    {
        private SamplingPlan? plan;

        public async Task<ImmutableArray<Sample>> Sample(QuadratureWork work)
        {
            if (plan is null || !plan.Fits(work))
                plan = new SamplingPlan(work);

            SamplingBatch batch = cluster.Submit(new SamplingBatch(strand, work, plan));
            await batch.Completion;
            return batch.Samples;
        }

        public async Task<ImmutableArray<Columns>> Apply(ColumnWork work)
        {
            ColumnBatch batch = cluster.Submit(new ColumnBatch(strand, work));
            await batch.Completion;
            return batch.Answers;
        }

        public async Task<ImmutableArray<ElementSolution>> Solve(
            IReadOnlyList<(int Element, ElementProblem Problem)> elements,
            Action<int, double>? onIteration = null
        )
        {
            var own = new ElementBatch(strand, elements)
            {
                OnIteration = elements.Count == 1 ? onIteration : null,
            };
            ElementBatch batch = cluster.ShareOrSubmit([.. elements.Select(element => element.Problem)], own);
            await batch.Completion;
            return batch.Solutions;
        }
    }
}
