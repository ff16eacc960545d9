using Akka.Actor;
using Akka.Event;
using Dft.Actors.Protocol;
using Dft.Numerics;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Workers;

/// <summary>
/// The one actor of a node that talks to the coordinator. It sends the heartbeats, keeps the current batch's
/// potential, divides each order among the entities, and gathers their replies into a result.
/// </summary>
internal sealed class NodeManager : ReceiveActor, IWithTimers, IDisposable
{
    /// <summary>
    /// A node that has finished nothing for this many heartbeats asks its entities again, in case a shard
    /// lost a request.
    /// </summary>
    private const int HeartbeatsBeforeRetry = 20;

    private readonly string node;
    private readonly int threads;
    private readonly ShardRegions regions;
    private readonly IActorRef coordinator;
    private readonly CoordinatorLink link;
    private readonly Dictionary<WorkTag, PendingOrder> pendingOrders = [];
    private BatchId currentBatch;
    private CancellationTokenSource batchCancellation = new();
    private PotentialCache potentialCache = new();
    private int idleHeartbeats;

    public NodeManager(
        string node,
        int threads,
        ShardRegions regions,
        IActorRef coordinator,
        CoordinatorLink link
    )
    {
        this.node = node;
        this.threads = threads;
        this.regions = regions;
        this.coordinator = coordinator;
        this.link = link;

        // From this process.
        Receive<HeartbeatTick>(_ => OnHeartbeatTick());
        Receive<Leave>(_ => OnLeave());

        // From the coordinator.
        Receive<HeartbeatAck>(link.OnHeartbeatAck);
        Receive<Disconnect>(link.OnDisconnect);
        Receive<Brick>(OnBrick);
        Receive<BatchProjectors>(OnProjectors);
        Receive<ElementOrder>(OnElementOrder);
        Receive<BlockOrder>(OnBlockOrder);

        // From the entities.
        Receive<ElementProgress>(progress => coordinator.Tell(progress));
        Receive<EntityReply<ElementSolution>>(OnElementReply);
        Receive<EntityReply<TimedSample>>(OnPointReply);
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public void Dispose() => batchCancellation.Dispose();

    protected override void PreStart() =>
        Timers.StartPeriodicTimer(
            "heartbeat",
            new HeartbeatTick(),
            TimeSpan.Zero,
            Timeouts.HeartbeatInterval
        );

    protected override void PostStop() => batchCancellation.Cancel();

    private void OnHeartbeatTick()
    {
        Registration registration = link.CurrentRegistration();
        int vectorBits = LanczosKernel.WidestVectorBits;
        coordinator.Tell(new Heartbeat(node, registration, threads, vectorBits, [.. pendingOrders.Keys]));

        idleHeartbeats++;
        if (idleHeartbeats % HeartbeatsBeforeRetry == 0)
            SendToEntities(pendingOrders.Values.SelectMany(order => order.Unanswered));
    }

    private void OnLeave()
    {
        coordinator.Tell(new NodeLeaving(node));
        Context.Stop(Self);
    }

    private void OnBrick(Brick brick)
    {
        if (TryEnterBatch(brick.Batch))
            potentialCache.Add(brick);
    }

    private void OnProjectors(BatchProjectors projectors)
    {
        if (TryEnterBatch(projectors.Batch))
            potentialCache.Add(projectors);
    }

    private void OnElementOrder(ElementOrder order)
    {
        if (TryAccept(order))
            Start(order, [new ElementRequest(order, node, batchCancellation.Token)]);
    }

    private void OnBlockOrder(BlockOrder order)
    {
        if (!TryAccept(order))
            return;

        PotentialField? potential = potentialCache.PotentialFor(order);
        if (potential is null)
        {
            coordinator.Tell(new BricksMissing(order.Tag, node));
            return;
        }

        ProbeGroup[] groups = ProbeGroup.ForEachProbe(order, potential);
        var requests = new EntityRequest[groups.Length];
        for (int probe = 0; probe < groups.Length; probe++)
            requests[probe] = new PointRequest(order, probe, groups[probe], node, batchCancellation.Token);
        Start(order, requests);
    }

    private void OnElementReply(EntityReply<ElementSolution> reply)
    {
        if (RecordReply(reply.Request, reply.Calculation) is not null)
            Finish(new ElementDone(reply.Request.Tag, node, reply.Calculation.Result));
    }

    private void OnPointReply(EntityReply<TimedSample> reply)
    {
        PendingOrder? order = RecordReply(reply.Request, reply.Calculation);
        if (order is null)
            return;

        order.Samples[reply.Request.IndexInOrder] = reply.Calculation.Result;
        if (order.Unanswered.Count > 0)
            return;

        ImmutableArray<Sample> samples = [.. order.Samples.Select(timed => timed.Sample)];
        double seconds = order.Samples.Sum(timed => timed.Seconds);
        long pointSteps = order.Samples.Sum(timed => timed.PointSteps);
        Finish(new BlockDone(reply.Request.Tag, node, samples, seconds, pointSteps));
    }

    /// <summary>False for an order of a batch that is over, and for a repeat of a pending order.</summary>
    private bool TryAccept(WorkOrder order) =>
        TryEnterBatch(order.Tag.Batch) && !pendingOrders.ContainsKey(order.Tag);

    /// <summary>
    /// Makes a batch the current one, and abandons what is left of the last. False for a batch that is over.
    /// </summary>
    private bool TryEnterBatch(BatchId batch)
    {
        if (batch == currentBatch)
            return true;
        if (batch.Run == currentBatch.Run && batch.Number < currentBatch.Number)
            return false;

        batchCancellation.Cancel();
        currentBatch = batch;
        batchCancellation = new CancellationTokenSource();
        potentialCache = new PotentialCache();
        pendingOrders.Clear();
        return true;
    }

    private void Start(WorkOrder order, EntityRequest[] requests)
    {
        pendingOrders[order.Tag] = new PendingOrder(requests);
        SendToEntities(requests);
    }

    private void SendToEntities(IEnumerable<EntityRequest> requests)
    {
        foreach (EntityRequest request in requests)
            regions.RegionFor(request).Tell(request);
    }

    /// <summary>
    /// Marks a request as answered, and returns its order. Returns null if there is no result to use: the
    /// reply is stale or repeated, or the calculation failed, which is reported to the coordinator.
    /// </summary>
    private PendingOrder? RecordReply(EntityRequest request, Task calculation)
    {
        if (calculation.IsCanceled || !pendingOrders.TryGetValue(request.Tag, out PendingOrder? order))
            return null;
        if (!order.Unanswered.Remove(request))
            return null;

        idleHeartbeats = 0;
        Exception? error = calculation.Exception?.GetBaseException();
        if (error is null)
            return order;

        if (error is not CalculationException)
            Context.GetLogger().Error(error, "Order {0} failed", request.Tag);
        Finish(new WorkFailed(request.Tag, node, error.Message));
        return null;
    }

    private void Finish(WorkResult result)
    {
        pendingOrders.Remove(result.Tag);
        coordinator.Tell(result);
    }

    /// <summary>Tells the manager that its process is ending.</summary>
    internal sealed record Leave : INoSerializationVerificationNeeded;

    private sealed record HeartbeatTick : INoSerializationVerificationNeeded;

    /// <summary>An order that the entities are working on.</summary>
    private sealed class PendingOrder(EntityRequest[] requests)
    {
        public HashSet<EntityRequest> Unanswered { get; } = new(requests, ReferenceEqualityComparer.Instance);

        /// <summary>For a block, the samples that have arrived, in the order of its probes.</summary>
        public TimedSample[] Samples { get; } = new TimedSample[requests.Length];
    }
}
