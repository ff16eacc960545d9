using Dft.Actors.Protocol;
using Dft.Numerics;

namespace Dft.Actors.Coordination;

/// <summary>
/// Keeps the nodes supplied with the open batches' tasks, and makes sure that each task gets one result,
/// whatever happens to messages and nodes. It has no actors and no clock.
/// </summary>
/// <param name="run">Tells this coordinator's batches from those of any other.</param>
/// <param name="channel">Carries its orders.</param>
/// <param name="patience">How long a task that has failed on every node waits for its second try.</param>
internal sealed class Dispatcher(long run, IDispatchChannel channel, TimeSpan patience)
{
    private readonly NodePool nodes = new(channel, patience);

    /// <summary>By their numbers, so the oldest is served first.</summary>
    private readonly SortedDictionary<int, OpenBatch> batches = [];

    private readonly Dictionary<EntityKind, ShardPlacement> placements = Enum.GetValues<EntityKind>()
        .ToDictionary(kind => kind, _ => new ShardPlacement(run));

    private BatchId nextBatch = new(run, Number: 0);

    /// <summary>When the first order was lost, of those since the last that reached a node.</summary>
    private TimeSpan? losingSince;

    public KernelMeter Kernel { get; } = new();

    /// <summary>Whether the nodes answer, but no order has reached any of them for a long time.</summary>
    public bool IsStalled { get; private set; }

    public IReadOnlyList<NodeState> ComputingNodes => nodes.Computing;

    public IReadOnlyCollection<OpenBatch> Batches => batches.Values;

    public HeartbeatAck Acknowledgement() => new(nextBatch, [.. batches.Keys]);

    public OpenBatch? Find(BatchId batch) =>
        batch.Run == run ? batches.GetValueOrDefault(batch.Number) : null;

    public IEnumerable<NodeStatus> NodeStatuses() =>
        nodes.All.Select(node => new NodeStatus(
            node.Name,
            node.Threads,
            node.Resources.VectorBits,
            Shards: placements.Values.Sum(placement => placement.CountOn(node.Name)),
            node.OrdersAnswered,
            Speed: node.Threads * node.ThreadSpeed
        ));

    public void Begin(Batch batch, TimeSpan now)
    {
        if (batch.TaskCount == 0)
        {
            batch.Finish();
            return;
        }

        batches.Add(nextBatch.Number, new OpenBatch(nextBatch, batch));
        nextBatch = nextBatch with { Number = nextBatch.Number + 1 };
        nodes.TellOfTooLittleMemory(batch);
        Dispatch(now);
    }

    /// <summary>Adds the node if it is new, and takes back any of its orders that were lost.</summary>
    public void OnHeartbeat(Heartbeat heartbeat, bool isLocal, TimeSpan now)
    {
        NodeState node = nodes.Find(heartbeat.Node) ?? AddNode(heartbeat, isLocal);
        node.LastSeen = now;
        foreach (var (tag, order) in node.InFlight.ToArray())
        {
            if (now - order.SentAt > Timeouts.Delivery && !heartbeat.PendingOrders.Contains(tag))
                OnOrderLost(node, tag, now);
        }

        if (!heartbeat.PendingOrders.IsEmpty)
            losingSince = null;

        foreach (WorkTag tag in heartbeat.PendingOrders.Where(tag => BatchAwaiting(tag) is null))
            channel.Tell(node.Name, new CancelOrder(tag));

        Dispatch(now);
    }

    /// <summary>Stores the first result for each task. Stale and repeated ones are dropped.</summary>
    public void OnResult(WorkResult result, TimeSpan now)
    {
        WorkTag tag = result.Tag;
        if (nodes.Find(result.Node) is not { } node || BatchAwaiting(tag) is not { } batch)
            return;

        node.LastSeen = now;
        losingSince = null;
        if (result is WorkRefused refusal)
            Close(batch, new CalculationException(refusal.Reason));
        else if (batch.Work.TryStore(result))
            OnTaskDone(node, batch, result);
        else if (Release(node, tag) && result is WorkFailed failure)
            nodes.RecordFailure(node, batch, failure, now);

        Dispatch(now);
    }

    /// <summary>Gives a node's tasks and shards to the others.</summary>
    public void RemoveNode(string name, TimeSpan now)
    {
        if (nodes.Find(name) is not { } node)
            return;

        nodes.Remove(node);
        losingSince = null;
        foreach (WorkTag tag in node.InFlight.Keys.ToList())
            Release(node, tag);
        foreach (ShardPlacement placement in placements.Values)
            placement.RemoveNode(name);
        ShareShards();
        Dispatch(now);
    }

    /// <summary>To be called regularly. It ends any batch with a task that has failed everywhere.</summary>
    public void OnTick(TimeSpan now)
    {
        foreach (OpenBatch batch in Batches.ToList())
        {
            if (nodes.FailureEverywhere(batch) is { } failure)
                Close(batch, failure);
        }

        ShareShards();
        Dispatch(now);
    }

    public ShardHomeReply Answer(ShardHomeRequest request) =>
        new(placements[request.Kind].Allocate(request.Shard));

    public RebalanceReply Answer(RebalanceRequest request, TimeSpan now)
    {
        bool IsIn(SentOrder order, int shard) =>
            order.Batch.Work.Kind == request.Kind && order.Batch.Work.ShardOf(order.Task) == shard;

        // A hand-over waits for every node, so none starts while any is silent.
        bool allRespond = !nodes.All.Any(node => node.IsSilent(now));
        bool MayMove(int shard, string host) =>
            allRespond && nodes.Find(host)?.InFlight.Values.Any(order => IsIn(order, shard)) == false;

        return new RebalanceReply(placements[request.Kind].Rebalance(request.Locations, MayMove));
    }

    /// <summary>The batch of a task that has no result yet; for any other task, null.</summary>
    private OpenBatch? BatchAwaiting(WorkTag tag) =>
        Find(tag.Batch) is { } batch && batch.IsUnfinished(tag.Task) ? batch : null;

    private NodeState AddNode(Heartbeat heartbeat, bool isLocal)
    {
        var node = new NodeState(heartbeat.Node, heartbeat.Resources) { IsLocal = isLocal };
        nodes.Add(node);
        ShareShards();
        foreach (OpenBatch batch in Batches)
            nodes.TellOfTooLittleMemory(batch.Work);
        return node;
    }

    private void ShareShards()
    {
        var speeds = nodes.Speeds();
        foreach (ShardPlacement placement in placements.Values)
            placement.Share(speeds);
    }

    private void OnOrderLost(NodeState node, WorkTag tag, TimeSpan now)
    {
        Release(node, tag);
        losingSince ??= now;
        IsStalled |= now - losingSince > Timeouts.Stall;
    }

    private void OnTaskDone(NodeState node, OpenBatch batch, WorkResult result)
    {
        node.InFlight.Remove(result.Tag);
        node.CountResult(result);
        Kernel.Count(result, node.Resources.VectorBits);
        if (batch.Failures.TryGetValue(result.Tag.Task, out var failures))
            nodes.BlameOthersThan(node, failures);

        batch.MarkDone(result.Tag.Task);
        CancelEverywhere(result.Tag);
        if (batch.TasksLeft == 0)
        {
            batches.Remove(batch.Id.Number);
            batch.Work.Finish();
        }
    }

    private void Close(OpenBatch batch, Exception failure)
    {
        batches.Remove(batch.Id.Number);
        var itsOrders = nodes.All.SelectMany(node => node.InFlight.Keys).Where(tag => tag.Batch == batch.Id);
        foreach (WorkTag tag in itsOrders.ToList())
            CancelEverywhere(tag);
        batch.Work.Fail(failure);
    }

    private void CancelEverywhere(WorkTag tag)
    {
        foreach (NodeState node in nodes.All)
        {
            if (node.InFlight.Remove(tag))
                channel.Tell(node.Name, new CancelOrder(tag));
        }
    }

    /// <summary>Stops waiting for a node to answer an order. False if it was not awaited.</summary>
    private bool Release(NodeState node, WorkTag tag)
    {
        if (!node.InFlight.Remove(tag, out SentOrder order))
            return false;

        if (!nodes.All.Any(other => other.InFlight.ContainsKey(tag)))
            order.Batch.Return(order.Task);
        return true;
    }

    /// <summary>
    /// Sends orders while any node has room, each to the least busy; of equals, to the fastest.
    /// </summary>
    private void Dispatch(TimeSpan now)
    {
        static bool HasRoom(NodeState node) => node.BusyThreads < node.Threads;
        static (double Load, int, double) Rank(NodeState node) =>
            (node.BusyThreads / node.Threads, -node.Threads, -node.ThreadSpeed);

        List<NodeState> withRoom = [.. nodes.Computing.Where(node => HasRoom(node) && !node.IsSilent(now))];
        while (batches.Count > 0 && withRoom.Count > 0)
        {
            NodeState node = withRoom.MinBy(Rank)!;
            SentOrder? next = new TaskChoice(node, nodes, now).Next(Batches, placements);
            if (next is { } order)
                Send(node, order);
            if (next is null || !HasRoom(node))
                withRoom.Remove(node);
        }
    }

    private void Send(NodeState node, SentOrder order)
    {
        Batch work = order.Batch.Work;
        var tag = new WorkTag(order.Batch.Id, order.Task);
        node.InFlight.Add(tag, order);
        string shard = placements[work.Kind].Route(work.ShardOf(order.Task), node.Name);
        channel.Send(work.Kind, work.OrderFor(tag, shard));
    }
}
