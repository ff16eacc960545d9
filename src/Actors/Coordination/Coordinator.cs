using Akka.Actor;
using Akka.Cluster;
using Akka.Event;
using Dft.Actors.Protocol;
using Dft.Actors.Workers;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Coordination;

/// <summary>
/// The cluster singleton that runs a workflow. It admits nodes and watches them, sends the workflow's batches
/// to the entities through the <see cref="Dispatcher"/>, and passes their results back. If its node is lost
/// or leaves, Akka starts it again on the standby's, where it resumes from that node's copy of the
/// checkpoint.
/// </summary>
internal sealed class Coordinator : ReceiveActor, IWithTimers, IDispatchChannel, IDisposable
{
    private readonly CoordinatorSetup setup;
    private readonly Dispatcher dispatcher;
    private readonly Admissions admissions;
    private readonly ClusterWorkers workers;
    private readonly Cluster cluster = Cluster.Get(Context.System);
    private readonly IScheduler clock = Context.System.Scheduler;
    private readonly CancellationTokenSource term = new();
    private readonly IActorRef checkpointSender;

    /// <summary>
    /// When to stop waiting for a first majority. The wait is drawn at random, so that two coordinators that
    /// have each founded a cluster do not keep missing each other.
    /// </summary>
    private readonly TimeSpan majorityDeadline;

    private Progress progress = new("waiting for the voters");
    private TimeSpan progressTime;
    private bool workflowStarted;

    /// <summary>Null until the workflow has run to its end.</summary>
    private TimeSpan? workflowEndTime;

    public Coordinator(CoordinatorSetup setup)
    {
        this.setup = setup;
        var patience = setup.IsOpen ? Timeouts.WaitForAnotherNode : TimeSpan.Zero;
        dispatcher = new Dispatcher(run: Random.Shared.NextInt64(), channel: this, patience);
        admissions = new Admissions(setup);
        workers = new ClusterWorkers(Self);
        majorityDeadline = Now + Timeouts.Admission * (2 + 2 * Random.Shared.NextDouble());
        checkpointSender =
            setup.Journal is { } journal && setup.IsOpen
                ? Context.ActorOf(Props.Create(() => new CheckpointSender(journal)), "checkpoint-sender")
                : ActorRefs.Nobody;

        // From the workflow.
        Receive<Batch>(batch => dispatcher.Begin(batch, Now));
        Receive<WorkflowProgress>(message => Report(message.Progress));
        Receive<WorkflowEnded>(message => OnWorkflowEnded(message.Workflow));

        // From the nodes.
        Receive<Heartbeat>(OnHeartbeat);
        Receive<BrickRequest>(OnBrickRequest);
        Receive<WorkResult>(result => dispatcher.OnResult(result, Now));
        Receive<ElementProgress>(OnElementProgress);
        Receive<CheckpointRequest>(OnCheckpointRequest);

        // From Akka: its membership, its death watch and its sharding.
        Receive<ClusterEvent.MemberUp>(up => PassOnHeartbeat(NodeName.Of(up.Member.Address)));
        Receive<Terminated>(OnNodeGone);
        Receive<ShardHomeRequest>(request => Sender.Tell(dispatcher.Answer(request)));
        Receive<RebalanceRequest>(request => Sender.Tell(dispatcher.Answer(request, Now)));

        Receive<StatusRequest>(_ => Sender.Tell(Status()));
        Receive<Tick>(_ => OnTick());
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private TimeSpan Now => clock.MonotonicClock;

    private bool WorkflowFinished => workflowEndTime is not null;

    public void Send(EntityKind kind, WorkOrder order) =>
        ShardRegions.Of(Context.System, kind).Tell(order, ActorRefs.NoSender);

    public void Tell(string node, IMessage message) =>
        admissions.Find(node)?.Manager.Tell(message, ActorRefs.NoSender);

    public void Notify(string news) => setup.Notify(news);

    /// <summary>A node that has another part to play stays, but computes no more.</summary>
    public void Bar(string node, string reason)
    {
        Notify($"node {node} is barred: {reason}");
        AdmittedNode barred = admissions.Find(node)!;
        if (barred.Registration is { IsVoter: false, StandbyJob: null } && !barred.IsLocal)
            Tell(node, new Disconnect(DisconnectCause.Refused, $"this node is barred: {reason}"));
        else if (!barred.IsLocal)
            Tell(node, new NodeNotice($"this node is barred from computing: {reason}"));
    }

    public void Dispose() => term.Dispose();

    protected override void PreStart()
    {
        cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.MemberUp));
        Timers.StartPeriodicTimer("tick", new Tick(), TimeSpan.Zero, Timeouts.HeartbeatInterval);
    }

    protected override void PostStop()
    {
        term.Cancel();
        cluster.Unsubscribe(Self);

        // A node of an earlier cluster has asked for a hand-over, so no member of this one will take over.
        if (cluster.SelfMember.Status == MemberStatus.Up)
            Complete(CoordinatorResult.BrokenCluster);
    }

    /// <summary>
    /// An exception in this actor is a bug, which a restart would only meet again. The run ends with it.
    /// </summary>
    protected override void PreRestart(Exception reason, object message)
    {
        setup.Completion.TrySetException(reason);
        base.PreRestart(reason, message);
    }

    private void OnTick()
    {
        if (setup.Completion.Task.IsCompleted)
            return;

        if (workflowEndTime is { } endTime)
        {
            // The others are told of the end for long enough to cross a network that loses messages.
            if (!admissions.Others.Any() || Now - endTime > Timeouts.Delivery)
                Complete(new CoordinatorResult(Finished: true, HadMajority: true, dispatcher.Kernel.Speed));
        }
        else if (dispatcher.IsStalled)
        {
            Complete(CoordinatorResult.BrokenCluster);
        }
        else if (admissions.HasMajority)
        {
            StartWorkflowOnce();
            dispatcher.OnTick(Now);
        }
        else if (workflowStarted || Now > majorityDeadline)
        {
            Complete(new CoordinatorResult(Finished: false, HadMajority: workflowStarted, Kernel: null));
        }
    }

    private void Complete(CoordinatorResult result) => setup.Completion.TrySetResult(result);

    private void OnHeartbeat(Heartbeat heartbeat)
    {
        // Only a member's end is ever reported. Any other node gets no reply, and starts afresh.
        var node = new AdmittedNode(Sender, heartbeat, Now);
        if (!node.IsLocal && StatusOf(Sender) is null or MemberStatus.Down)
            return;

        Context.Watch(Sender);
        var runEnded = new Disconnect(DisconnectCause.RunEnded);
        if ((WorkflowFinished ? runEnded : admissions.Objection(node)) is { } disconnect)
        {
            if (disconnect.Cause == DisconnectCause.Refused)
                Context.GetLogger().Warning("Node {0} was told that {1}", heartbeat.Node, disconnect.Reason);
            if (!node.IsLocal)
                Sender.Tell(disconnect);
            return;
        }

        bool isNew = admissions.Find(heartbeat.Node) is null;
        if (!admissions.TryAdmit(node))
            return;

        Sender.Tell(dispatcher.Acknowledgement(), ActorRefs.NoSender);
        if (isNew && !node.IsLocal)
            Notify($"node {heartbeat.Node} has joined with {heartbeat.Resources.Threads} threads");
        PassOnHeartbeat(heartbeat.Node);
    }

    private MemberStatus? StatusOf(IActorRef manager) =>
        cluster.State.Members.FirstOrDefault(member => member.Address == manager.Path.Address)?.Status;

    /// <summary>A node can host shards, and so compute, only once it is a full member.</summary>
    private void PassOnHeartbeat(string name)
    {
        AdmittedNode? node = admissions.Find(name);
        if (node is null || (!node.IsLocal && StatusOf(node.Manager) != MemberStatus.Up))
            return;

        dispatcher.OnHeartbeat(node.Latest, node.IsLocal, Now);
        UpdateCapacity();
    }

    /// <summary>
    /// A strand for each thread; and one more to fill the time that answers take to cross a network.
    /// </summary>
    private void UpdateCapacity()
    {
        var nodes = dispatcher.ComputingNodes;
        workers.SetCapacity(nodes.Sum(node => node.Threads) + (nodes.All(node => node.IsLocal) ? 0 : 1));
    }

    /// <summary>
    /// Either the resolver has removed the node, or its manager has stopped because it is leaving.
    /// </summary>
    private void OnNodeGone(Terminated gone)
    {
        bool hasLeft = !gone.AddressTerminated;
        if (hasLeft && gone.ActorRef.Path.Address.HasGlobalScope)
            cluster.Down(gone.ActorRef.Path.Address);

        if (admissions.Remove(gone.ActorRef) is { } node && !WorkflowFinished)
        {
            dispatcher.RemoveNode(node, Now);
            UpdateCapacity();
            string consequence =
                dispatcher.ComputingNodes.Count > 0 ? "its work goes to the others" : "waiting for a worker";
            Notify($"node {node} {(hasLeft ? "has left" : "has gone silent")}; {consequence}");
        }

        OnTick();
    }

    private void OnBrickRequest(BrickRequest request)
    {
        foreach (
            IMessage part in (dispatcher.Find(request.Batch)?.Work as PotentialBatch)?.Answer(request) ?? []
        )
            Sender.Tell(part, ActorRefs.NoSender);
    }

    private void OnElementProgress(ElementProgress element)
    {
        var batch = dispatcher.Find(element.Tag.Batch)?.Work as ElementBatch;
        batch?.OnIteration?.Invoke(element.Iteration, element.Residual);
    }

    private void OnCheckpointRequest(CheckpointRequest request)
    {
        if (Sender.Path.Address.HasGlobalScope)
            checkpointSender.Forward(request);
    }

    /// <summary>The workflow runs on other threads, and reaches this actor only by messages.</summary>
    private void StartWorkflowOnce()
    {
        if (workflowStarted)
            return;

        workflowStarted = true;
        IActorRef self = Self;
        CancellationToken token = term.Token;
        void SendProgress(Progress latest) => self.Tell(new WorkflowProgress(latest), ActorRefs.NoSender);
        void SendEnded(Task ended) => self.Tell(new WorkflowEnded(ended), ActorRefs.NoSender);
        Task Resume() => setup.Resume(workers, SendProgress, token);

        var workflow = Task.Factory.StartNew(
            Resume,
            token,
            TaskCreationOptions.DenyChildAttach,
            setup.Threads
        );
        workflow
            .Unwrap()
            .ContinueWith(
                SendEnded,
                token,
                TaskContinuationOptions.ExecuteSynchronously,
                TaskScheduler.Default
            );
    }

    private void OnWorkflowEnded(Task workflow)
    {
        if (workflow.Exception is { } failure)
        {
            // The nodes are not disconnected, so they wait for the run to be started again.
            setup.Completion.TrySetException(failure.InnerExceptions);
            return;
        }

        workflowEndTime = Now;
        progress = new Progress("finished");
        foreach (AdmittedNode node in admissions.Others)
            node.Manager.Tell(new Disconnect(DisconnectCause.RunEnded));
        OnTick();
    }

    private void Report(Progress latest)
    {
        progress = latest with { TimeLeft = latest.TimeLeft ?? TimeLeft() };
        progressTime = Now;
        setup.Report(progress);
    }

    /// <summary>The last estimate less the time since it was made, or null if that has run out.</summary>
    private TimeSpan? TimeLeft()
    {
        TimeSpan? timeLeft = progress.TimeLeft - (Now - progressTime);
        return timeLeft > TimeSpan.Zero ? timeLeft : null;
    }

    private RunStatus Status()
    {
        int orders = dispatcher.Batches.Sum(batch => batch.Work.TaskCount);
        int ordersLeft = dispatcher.Batches.Sum(batch => batch.TasksLeft);
        return new RunStatus(
            progress with
            {
                TimeLeft = TimeLeft(),
            },
            orders - ordersLeft,
            orders,
            [.. dispatcher.NodeStatuses()]
        );
    }

    private sealed record Tick : INoSerializationVerificationNeeded;

    private sealed record WorkflowProgress(Progress Progress) : INoSerializationVerificationNeeded;

    private sealed record WorkflowEnded(Task Workflow) : INoSerializationVerificationNeeded;
}
