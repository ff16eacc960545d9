using Akka.Actor;
using Akka.Cluster;
using Dft.Actors.Protocol;

namespace Dft.Actors.Workers;

/// <summary>
/// Speaks to the coordinator for a whole node. It sends the heartbeats, fetches the potential that the
/// entities share, and passes their results on. The coordinator watches it, and so learns of the node's end.
/// </summary>
internal sealed class NodeManager : ReceiveActor, IWithTimers
{
    private readonly Cluster cluster = Cluster.Get(Context.System);
    private readonly ComputeService compute;
    private readonly IActorRef coordinator;
    private readonly Membership membership;
    private readonly PendingOrders pending;

    /// <summary>
    /// Silence is counted in heartbeats, so that time for which this process slept does not count.
    /// </summary>
    private int unansweredHeartbeats;

    private string? lastFailure;

    public NodeManager(ComputeService compute, IActorRef coordinator, Membership membership)
    {
        this.compute = compute;
        this.coordinator = coordinator;
        this.membership = membership;
        pending = new PendingOrders(message => coordinator.Tell(message, Self));

        // From this node's timer and cluster.
        Receive<HeartbeatTick>(_ => OnHeartbeatTick());
        Receive<ClusterEvent.IMemberEvent>(change => OnMemberChanged(change.Member));

        // From the coordinator.
        Receive<HeartbeatAck>(OnHeartbeatAck);
        Receive<Disconnect>(membership.End);
        Receive<NodeNotice>(notice => membership.Notify(notice.Text));
        Receive<Brick>(brick => pending.Receive(brick.Batch, potential => potential.Add(brick)));
        Receive<BatchProjectors>(part => pending.Receive(part.Batch, potential => potential.Add(part)));
        Receive<CancelOrder>(cancel => pending.Remove(cancel.Tag));

        // From the entities.
        Receive<OrderReceived>(received => OnOrder(received.Order));
        Receive<ElementProgress>(progress => coordinator.Tell(progress, ActorRefs.NoSender));
        Receive<WorkResult>(OnResult);
        Receive<Terminated>(entity => pending.RemoveThoseOf(entity.ActorRef));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent));
        Timers.StartPeriodicTimer(
            "heartbeat",
            new HeartbeatTick(),
            TimeSpan.Zero,
            Timeouts.HeartbeatInterval
        );
    }

    protected override void PostStop()
    {
        cluster.Unsubscribe(Self);
        pending.RemoveBatches(_ => true);
    }

    private void OnHeartbeatTick()
    {
        string name = NodeName.Of(cluster.SelfAddress);
        coordinator.Tell(new Heartbeat(name, membership.Registration, compute.Resources, pending.Tags));
        pending.AskAgainForLostBricks();

        TimeSpan silence = unansweredHeartbeats++ * Timeouts.HeartbeatInterval;
        TimeSpan limit = membership.WasAdmitted ? Timeouts.CoordinatorSilence : Timeouts.Admission;
        if (membership.JoinedAt is not null && silence > limit)
            membership.End(new Disconnect(DisconnectCause.Lost));
    }

    /// <summary>The split-brain resolver downs a node that is cut off from the voters' majority.</summary>
    private void OnMemberChanged(Member member)
    {
        bool isSelf = member.UniqueAddress == cluster.SelfUniqueAddress;
        if (isSelf && member.Status is MemberStatus.Down or MemberStatus.Removed)
            membership.End(new Disconnect(DisconnectCause.Lost));
    }

    private void OnHeartbeatAck(HeartbeatAck ack)
    {
        if (!membership.WasAdmitted && membership.JoinedAt is { } address)
            membership.Notify($"joined the run at {address} with {compute.Resources.Threads} threads");

        membership.WasAdmitted = true;
        unansweredHeartbeats = 0;
        pending.RemoveBatches(ack.IsOver);
    }

    /// <summary>A shard whose node has gone may rest on one that does not compute.</summary>
    private void OnOrder(WorkOrder order)
    {
        if (compute.Resources.Threads == 0)
            return;

        Context.Watch(Sender);
        pending.Add(order, Sender);
    }

    private void OnResult(WorkResult result)
    {
        pending.Remove(result.Tag);
        coordinator.Tell(result, ActorRefs.NoSender);
        if (result is not WorkFailed failure || failure.Reason == lastFailure || membership.JoinedAt is null)
            return;

        lastFailure = failure.Reason;
        membership.Notify(
            $"this node could not do some work: {failure.Reason}; the coordinator has been told"
        );
    }

    private sealed record HeartbeatTick : INoSerializationVerificationNeeded;
}
