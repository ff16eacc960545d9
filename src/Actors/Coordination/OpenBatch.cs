using Dft.Actors.Protocol;

namespace Dft.Actors.Coordination;

/// <summary>One failed attempt at a task.</summary>
internal sealed record FailedAttempt(string Node, string Reason, TimeSpan At);

/// <summary>Which tasks of a batch are waiting, done, or have failed somewhere.</summary>
internal sealed class OpenBatch
{
    /// <summary>The tasks that have never been sent, by their shards. No list is empty.</summary>
    private readonly SortedDictionary<int, LinkedList<int>> unsent = [];

    /// <summary>The tasks that were lost or that failed. They are sent first.</summary>
    private readonly LinkedList<int> returned = [];

    private readonly bool[] isDone;

    public OpenBatch(BatchId id, Batch work)
    {
        Id = id;
        Work = work;
        isDone = new bool[work.TaskCount];
        TasksLeft = work.TaskCount;
        foreach (var shard in Enumerable.Range(0, work.TaskCount).GroupBy(work.ShardOf))
            unsent[shard.Key] = new LinkedList<int>(shard);
    }

    public BatchId Id { get; }

    public Batch Work { get; }

    public int TasksLeft { get; private set; }

    /// <summary>The failures of each unfinished task that has had any.</summary>
    public Dictionary<int, List<FailedAttempt>> Failures { get; } = [];

    public bool IsUnfinished(int task) => task >= 0 && task < isDone.Length && !isDone[task];

    public void MarkDone(int task)
    {
        isDone[task] = true;
        TasksLeft--;
        returned.Remove(task);
        Failures.Remove(task);
    }

    public void Return(int task) => returned.AddLast(task);

    public int TriesOn(string node, int task) =>
        Failures.GetValueOrDefault(task)?.Count(failure => failure.Node == node) ?? 0;

    /// <summary>Takes a returned task, or else the first of those in a node's own shards.</summary>
    public int? TakeOwn(Func<int, bool> ownsShard, Func<int, bool> mayTake) =>
        Take(returned, returned, mayTake)
        ?? TakeUnsent(unsent.Keys.Where(ownsShard), fromEnd: false, mayTake);

    /// <summary>
    /// Takes the last task of the owner that has the most waiting, which is the one it would reach last.
    /// </summary>
    public int? Steal(Func<int, string?> ownerOf, Func<int, bool> mayTake)
    {
        var byBacklog = unsent
            .Keys.GroupBy(ownerOf)
            .OrderByDescending(shards => shards.Sum(shard => unsent[shard].Count));
        return TakeUnsent(byBacklog.SelectMany(shards => shards.Reverse()), fromEnd: true, mayTake);
    }

    private static int? Take(LinkedList<int> list, IEnumerable<int> inOrder, Func<int, bool> mayTake)
    {
        int? task = inOrder.Where(mayTake).Cast<int?>().FirstOrDefault();
        if (task is not null)
            list.Remove(task.Value);
        return task;
    }

    private int? TakeUnsent(IEnumerable<int> shards, bool fromEnd, Func<int, bool> mayTake)
    {
        foreach (int shard in shards)
        {
            LinkedList<int> tasks = unsent[shard];
            if (Take(tasks, fromEnd ? tasks.Reverse() : tasks, mayTake) is not { } task)
                continue;

            if (tasks.Count == 0)
                unsent.Remove(shard);
            return task;
        }

        return null;
    }
}
