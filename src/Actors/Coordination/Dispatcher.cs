using Dft.Actors.Protocol;
using Dft.Numerics;

namespace Dft.Actors.Coordination;

/// <summary>
/// Decides which node does which task, and makes sure that each task is answered once, whatever happens to messages and nodes.
/// Each node gets a run of neighbouring tasks in proportion to its measured speed. One that runs out takes from the end of the
/// longest run, and at last repeats the oldest order that another node still holds. It knows no actors and no clock.
/// </summary>
internal sealed class Dispatcher(long run, Action<string, IMessage> send)
{
    /// <summary>A node that has been silent for this long loses its orders, until it speaks again.</summary>
    public static readonly TimeSpan Silence = TimeSpan.FromSeconds(5);

    /// <summary>An order this old that a node does not list in its heartbeat was lost, or its answer was.</summary>
    public static readonly TimeSpan Transit = TimeSpan.FromSeconds(2);

    private readonly SortedDictionary<string, NodeAccount> nodes = new(StringComparer.Ordinal);
    private readonly LinkedList<int> unplaced = [];
    private BatchId id = new(run, 0);
    private Batch? batch;
    private bool[] answered = [];

    public IReadOnlyCollection<NodeAccount> Nodes => nodes.Values;

    public int TasksLeft { get; private set; }

    public int TaskCount => answered.Length;

    /// <summary>The thread time and the grid-point updates of every block that was answered.</summary>
    public (double Seconds, long PointSteps, int VectorBits) Kernel { get; private set; }

    public bool IsCurrent(WorkTag tag) => batch is not null && tag.Batch == id && tag.Task >= 0 && tag.Task < answered.Length;

    public void Begin(Batch next, TimeSpan now)
    {
        (batch, id, answered, TasksLeft) = (next, id with { Number = id.Number + 1 }, new bool[next.TaskCount], next.TaskCount);
        unplaced.Clear();
        foreach (var node in Nodes) node.Reset();

        // Speeds count once every node has one.
        Func<NodeAccount, double> share = Nodes.All(node => node.Threads == 0 || node.Speed > 0) ? node => node.Speed : node => node.Threads;
        double total = Nodes.Sum(share), covered = 0;
        int task = 0;
        foreach (var node in Nodes.Where(node => node.Threads > 0))
        {
            covered += share(node);
            for (; task < Math.Round(TasksLeft * covered / total); task++) node.Queue.AddLast(task);
        }

        for (; task < TasksLeft; task++) unplaced.AddLast(task);
        Dispatch(now);
    }

    public void Hear(Offer offer, TimeSpan now)
    {
        if (!nodes.TryGetValue(offer.Node, out var node)) nodes[offer.Node] = node = new(offer.Node, offer.VectorBits);
        (node.LastHeard, node.Threads) = (now, offer.Threads);
        foreach (var (task, sent) in node.Held.ToArray())
        {
            if (now - sent > Transit && !offer.InHand.Contains(new(id, task))) TakeBack(node, task);
        }

        Dispatch(now);
    }

    public void Hear(Answer answer, TimeSpan now)
    {
        if (!IsCurrent(answer.Tag) || !nodes.TryGetValue(answer.Node, out var node)) return;
        int task = answer.Tag.Task;
        node.LastHeard = now;
        if (answer is WorkFailed failure)
        {
            batch!.Fail(new CalculationException(failure.Reason));
            batch = null;
            return;
        }

        if (answer is BricksMissing && node.Held.ContainsKey(task)) node.Bricks.Clear();
        if (!answered[task] && batch!.Accept(answer))
        {
            answered[task] = true;
            TasksLeft--;
            node.Credit(answer);
            if (answer is BlockDone done) Kernel = (Kernel.Seconds + done.Seconds, Kernel.PointSteps + done.PointSteps, Math.Max(Kernel.VectorBits, node.VectorBits));
        }

        TakeBack(node, task);
        Dispatch(now);
    }

    /// <summary>Forgets the nodes that have gone silent, and returns their names.</summary>
    public IReadOnlyList<string> DropSilent(TimeSpan now)
    {
        string[] silent = [.. Nodes.Where(node => now - node.LastHeard > Silence).Select(node => node.Name)];
        foreach (string name in silent) Drop(name, now);
        return silent;
    }

    /// <summary>Forgets a node, and gives its tasks to the others.</summary>
    public void Drop(string name, TimeSpan now)
    {
        if (!nodes.Remove(name, out var node)) return;
        foreach (int task in node.Held.Keys.Concat(node.Queue)) unplaced.AddLast(task);
        Dispatch(now);
    }

    private void TakeBack(NodeAccount node, int task)
    {
        if (node.Held.Remove(task) && !answered[task]) unplaced.AddFirst(task);
    }

    private void Dispatch(TimeSpan now)
    {
        if (batch is null) return;
        if (TasksLeft == 0)
        {
            batch.Finish();
            batch = null;
            return;
        }

        // One order a node in each round, so that the first node does not take all of a short batch.
        for (bool sent = true; sent;)
        {
            sent = false;
            foreach (var node in Nodes)
            {
                if (node.Held.Count >= node.Threads * batch.OrdersPerThread || NextFor(node) is not { } task) continue;
                sent = true;
                if (answered[task] || !node.Held.TryAdd(task, now)) continue;
                node.Shards.Add(batch.ShardOf(task));
                foreach (var message in batch.Messages(new(id, task), node.Bricks)) send(node.Name, message);
            }
        }
    }

    private int? NextFor(NodeAccount node)
    {
        var source = unplaced.Count > 0 ? unplaced : node.Queue.Count > 0 ? node.Queue : Nodes.MaxBy(other => other.Queue.Count)!.Queue;
        if ((source == unplaced || source == node.Queue ? source.First : source.Last) is { } entry)
        {
            source.Remove(entry);
            return entry.Value;
        }

        if (node.Held.Count >= node.Threads) return null;
        return Nodes.SelectMany(other => other.Held).Where(order => !answered[order.Key]).GroupBy(order => order.Key, order => order.Value)
            .Where(copies => copies.Count() == 1 && !node.Held.ContainsKey(copies.Key)).MinBy(copies => copies.Single())?.Key;
    }
}
