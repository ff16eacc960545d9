using Dft.Actors.Protocol;
using Dft.Numerics;

namespace Dft.Actors.Coordination;

/// <summary>
/// Decides which node computes which task, and makes sure that each task gets one result, whatever happens to
/// messages and nodes. Each node is assigned a range of neighbouring tasks, in proportion to its measured
/// speed. A node that runs out steals from the end of the longest queue. When every queue is empty, it
/// repeats the oldest order that another node has not answered.
/// The dispatcher has no actors and no clock, so it can be tested against simulated ones.
/// </summary>
/// <param name="run">Tells this coordinator's batches from those of any other.</param>
/// <param name="send">Sends a message to the node of that name.</param>
internal sealed class Dispatcher(long run, Action<string, IMessage> send)
{
    private readonly SortedDictionary<string, NodeState> nodes = new(StringComparer.Ordinal);

    /// <summary>Tasks that are in no node's queue, such as lost ones. They are sent first.</summary>
    private readonly LinkedList<int> unassigned = [];

    private BatchId batchId = new(run, Number: 0);

    /// <summary>Null between batches.</summary>
    private Batch? batch;

    private bool[] isDone = [];

    // Totals over every block whose result was stored.
    private double kernelSeconds;
    private long kernelPointSteps;
    private int widestVectorBits;

    public IReadOnlyCollection<NodeState> Nodes => nodes.Values;

    public int TaskCount => isDone.Length;

    public int TasksLeft { get; private set; }

    /// <summary>The speed over all batches so far, or null if none had a quadrature.</summary>
    public KernelSpeed? MeasuredKernelSpeed()
    {
        if (kernelPointSteps == 0)
            return null;
        return new KernelSpeed(widestVectorBits, 1e9 * kernelSeconds / kernelPointSteps);
    }

    /// <summary>Whether a tag names a task of the batch in progress.</summary>
    public bool IsCurrent(WorkTag tag) =>
        batch is not null && tag.Batch == batchId && tag.Task >= 0 && tag.Task < TaskCount;

    public void Begin(Batch next, TimeSpan now)
    {
        batch = next;
        batchId = batchId with { Number = batchId.Number + 1 };
        isDone = new bool[next.TaskCount];
        TasksLeft = next.TaskCount;
        unassigned.Clear();
        foreach (NodeState node in Nodes)
            node.BeginBatch();

        AssignTasks();
        Dispatch(now);
    }

    /// <summary>Adds the node if it is new, and takes back any of its orders that were lost.</summary>
    public void OnHeartbeat(Heartbeat heartbeat, TimeSpan now)
    {
        if (!nodes.TryGetValue(heartbeat.Node, out NodeState? node))
        {
            node = new NodeState(heartbeat.Node, heartbeat.VectorBits);
            nodes.Add(node.Name, node);
        }

        node.LastSeen = now;
        node.Threads = heartbeat.Threads;
        foreach (var (task, sentAt) in node.InFlight.ToArray())
        {
            bool shouldHaveArrived = now - sentAt > Timeouts.Delivery;
            if (shouldHaveArrived && !heartbeat.PendingOrders.Contains(new WorkTag(batchId, task)))
                Release(node, task);
        }

        Dispatch(now);
    }

    /// <summary>Stores the first result for each task. Stale and repeated ones are dropped.</summary>
    public void OnResult(WorkResult result, TimeSpan now)
    {
        if (batch is null || !IsCurrent(result.Tag) || !nodes.TryGetValue(result.Node, out NodeState? node))
            return;

        node.LastSeen = now;
        if (result is WorkFailed failure)
        {
            batch.Fail(new CalculationException(failure.Reason));
            batch = null;
            return;
        }

        // Which brick was lost is not known, so each is sent again when the node next needs it.
        int task = result.Tag.Task;
        if (result is BricksMissing && node.InFlight.ContainsKey(task))
            node.SentBricks.Clear();

        if (!isDone[task] && batch.TryStore(result))
            MarkDone(node, result);
        Release(node, task);
        Dispatch(now);
    }

    /// <summary>Removes the nodes that have gone silent, and returns their names.</summary>
    public IReadOnlyList<string> RemoveSilentNodes(TimeSpan now)
    {
        var silentNodes = Nodes.Where(node => now - node.LastSeen > Timeouts.NodeSilence);
        string[] names = [.. silentNodes.Select(node => node.Name)];
        foreach (string name in names)
            RemoveNode(name, now);
        return names;
    }

    /// <summary>Gives a node's tasks to the others. Another heartbeat would add the node again.</summary>
    public void RemoveNode(string name, TimeSpan now)
    {
        if (!nodes.Remove(name, out NodeState? node))
            return;

        foreach (int task in node.InFlight.Keys.Concat(node.Queue))
            unassigned.AddLast(task);
        Dispatch(now);
    }

    /// <summary>Divides the tasks by the nodes' speeds, or by their threads until each has a speed.</summary>
    private void AssignTasks()
    {
        bool speedsAreKnown = Nodes.All(node => node.Threads == 0 || node.Speed > 0);
        double WeightOf(NodeState node) => speedsAreKnown ? node.Speed : node.Threads;

        double totalWeight = Nodes.Sum(WeightOf);
        double weightSoFar = 0;
        int task = 0;
        foreach (NodeState node in Nodes.Where(node => node.Threads > 0))
        {
            weightSoFar += WeightOf(node);
            double rangeEnd = Math.Round(TaskCount * weightSoFar / totalWeight);
            for (; task < rangeEnd; task++)
                node.Queue.AddLast(task);
        }

        for (; task < TaskCount; task++)
            unassigned.AddLast(task);
    }

    private void MarkDone(NodeState node, WorkResult result)
    {
        isDone[result.Tag.Task] = true;
        TasksLeft--;
        node.CountResult(result);
        if (result is BlockDone done)
        {
            kernelSeconds += done.Seconds;
            kernelPointSteps += done.PointSteps;
            widestVectorBits = Math.Max(widestVectorBits, node.VectorBits);
        }
    }

    /// <summary>Stops waiting for a node to answer a task. An unfinished task is sent next.</summary>
    private void Release(NodeState node, int task)
    {
        if (node.InFlight.Remove(task) && !isDone[task])
            unassigned.AddFirst(task);
    }

    /// <summary>Ends the batch if it is complete, and otherwise sends orders to nodes with room.</summary>
    private void Dispatch(TimeSpan now)
    {
        if (batch is null)
            return;

        if (TasksLeft == 0)
        {
            batch.Finish();
            batch = null;
            return;
        }

        // Each round gives a node one order, so that the first node does not take all of a short batch.
        bool tookTask;
        do
        {
            tookTask = false;
            foreach (NodeState node in Nodes)
            {
                bool hasRoom = node.InFlight.Count < node.Threads * batch.OrdersPerThread;
                if (hasRoom && TakeTaskFor(node) is { } task)
                {
                    tookTask = true;
                    SendOrder(batch, node, task, now);
                }
            }
        } while (tookTask);
    }

    private void SendOrder(Batch current, NodeState node, int task, TimeSpan now)
    {
        // A queued task may have been answered late, or be with this node already.
        if (isDone[task] || !node.InFlight.TryAdd(task, now))
            return;

        node.Shards.Add(current.ShardOf(task));
        foreach (IMessage message in current.MessagesFor(new WorkTag(batchId, task), node.SentBricks))
            send(node.Name, message);
    }

    private int? TakeTaskFor(NodeState node)
    {
        if (unassigned.First is { } unassignedTask)
            return Dequeue(unassignedTask);
        if (node.Queue.First is { } ownTask)
            return Dequeue(ownTask);

        NodeState busiest = Nodes.MaxBy(other => other.Queue.Count)!;
        if (busiest.Queue.Last is { } stolenTask)
            return Dequeue(stolenTask);

        bool hasIdleThread = node.InFlight.Count < node.Threads;
        return hasIdleThread ? OldestTaskToRepeat(node) : null;
    }

    private static int Dequeue(LinkedListNode<int> entry)
    {
        entry.List!.Remove(entry);
        return entry.Value;
    }

    /// <summary>Of the unfinished tasks that just one other node holds, the one sent longest ago.</summary>
    private int? OldestTaskToRepeat(NodeState idle)
    {
        var unfinished = Nodes.SelectMany(node => node.InFlight).Where(order => !isDone[order.Key]);
        var sendTimesByTask = unfinished.GroupBy(order => order.Key, order => order.Value);
        var heldOnce = sendTimesByTask.Where(sendTimes => sendTimes.Count() == 1);
        var candidates = heldOnce.Where(sendTimes => !idle.InFlight.ContainsKey(sendTimes.Key));
        return candidates.MinBy(sendTimes => sendTimes.Single())?.Key;
    }
}
