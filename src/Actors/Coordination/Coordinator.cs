using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster;
using Akka.Event;
using Dft.Actors.Protocol;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Coordination;

/// <summary>
/// The cluster singleton that runs a workflow. It admits nodes, sends them the workflow's batches through the
/// <see cref="Dispatcher"/>, and passes their results back. It stops when the workflow ends, or when it has
/// no majority of the voters.
/// </summary>
internal sealed class Coordinator : ReceiveActor, IWithTimers
{
    private readonly CoordinatorSetup setup;
    private readonly Dispatcher dispatcher;
    private readonly VoterRegistry voters;
    private readonly UnreachableMembers unreachableMembers;
    private readonly Cluster cluster = Cluster.Get(Context.System);
    private readonly Stopwatch clock = Stopwatch.StartNew();

    /// <summary>Each admitted node's manager, by the node's name. This process's is among them.</summary>
    private readonly Dictionary<string, IActorRef> nodeManagers = [];

    private readonly HashSet<string> removedNodes = [];

    /// <summary>
    /// How long to wait for a first majority. It is drawn at random, so that two candidates do not keep
    /// missing each other.
    /// </summary>
    private readonly TimeSpan electionTimeout =
        Timeouts.CoordinatorSilence * (2 + 2 * Random.Shared.NextDouble());

    private Progress progress = new("waiting for the voters");
    private TimeSpan progressTime;
    private bool workflowStarted;

    /// <summary>Null until the workflow has run to its end.</summary>
    private TimeSpan? workflowEndTime;

    public Coordinator(CoordinatorSetup setup)
    {
        this.setup = setup;
        dispatcher = new Dispatcher(run: Random.Shared.NextInt64(), SendToNode);
        voters = new VoterRegistry(setup.Journal, setup.Voters);
        unreachableMembers = new UnreachableMembers(cluster);

        // From the workflow.
        Receive<Batch>(batch => dispatcher.Begin(batch, Now));
        Receive<WorkflowProgress>(message => Report(message.Progress));
        Receive<WorkflowEnded>(message => OnWorkflowEnded(message.Workflow));

        // From the nodes.
        Receive<Heartbeat>(OnHeartbeat);
        Receive<WorkResult>(result => dispatcher.OnResult(result, Now));
        Receive<ElementProgress>(OnElementProgress);
        Receive<NodeLeaving>(OnNodeLeaving);

        Receive<StatusRequest>(_ => Sender.Tell(Status()));
        Receive<Tick>(_ => OnTick());
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private TimeSpan Now => clock.Elapsed;

    private bool WorkflowFinished => workflowEndTime is not null;

    protected override void PreStart() =>
        Timers.StartPeriodicTimer("tick", new Tick(), TimeSpan.Zero, Timeouts.HeartbeatInterval);

    /// <summary>
    /// The majority is checked before every message, so that a coordinator that was frozen, and has lost its
    /// majority meanwhile, does nothing more.
    /// </summary>
    protected override bool AroundReceive(Receive receive, object message)
    {
        bool needsMajority = !WorkflowFinished && (workflowStarted || Now > electionTimeout);
        if (needsMajority && !voters.HasMajority(Now))
            Complete(new CoordinatorResult(Finished: false, HadMajority: workflowStarted, Kernel: null));

        bool hasStopped = setup.Completion.Task.IsCompleted;
        return hasStopped || base.AroundReceive(receive, message);
    }

    /// <summary>
    /// An exception in this actor is a bug, and a restart would begin the workflow again. The run ends with
    /// the exception instead.
    /// </summary>
    protected override void PreRestart(Exception reason, object message) =>
        setup.Completion.TrySetException(reason);

    private static bool IsRemote(IActorRef actor) => actor.Path.Address.HasGlobalScope;

    private void SendToNode(string node, IMessage message) => nodeManagers[node].Tell(message);

    private void Complete(CoordinatorResult result) => setup.Completion.TrySetResult(result);

    private void OnTick()
    {
        if (!workflowStarted && voters.HasMajority(Now))
            StartWorkflow();

        foreach (string node in dispatcher.RemoveSilentNodes(Now))
            RemoveNode(node, "has gone silent");
        unreachableMembers.DownOverdue(Now);

        // After the end, every heartbeat is answered with a Disconnect. If there are other nodes, that goes
        // on for long enough for one to cross a network that loses messages.
        if (workflowEndTime is { } endTime && (nodeManagers.Count <= 1 || Now - endTime > Timeouts.Delivery))
        {
            KernelSpeed? kernel = dispatcher.MeasuredKernelSpeed();
            Complete(new CoordinatorResult(Finished: true, HadMajority: true, kernel));
        }
    }

    private void OnHeartbeat(Heartbeat heartbeat)
    {
        // A removed node has lost its shards. If it gets no reply, it starts afresh under a new name.
        if (removedNodes.Contains(heartbeat.Node))
            return;

        IMessage reply = WorkflowFinished ? Disconnect.RunEnded : voters.Admit(heartbeat, Now);
        Sender.Tell(reply);
        if (reply is Disconnect disconnect)
        {
            if (disconnect.RefusalReason is { } reason)
                Context.GetLogger().Warning("Node {0} was told that {1}", heartbeat.Node, reason);
            return;
        }

        bool isNew = nodeManagers.TryAdd(heartbeat.Node, Sender);
        if (isNew && IsRemote(Sender))
            setup.Notify($"node {heartbeat.Node} has joined with {heartbeat.Threads} threads");
        dispatcher.OnHeartbeat(heartbeat, Now);
    }

    private void OnNodeLeaving(NodeLeaving leaving)
    {
        dispatcher.RemoveNode(leaving.Node, Now);
        voters.Remove(leaving.Node);
        RemoveNode(leaving.Node, "has left");
    }

    /// <summary>Removes a node from Akka's cluster, after the dispatcher has taken its tasks back.</summary>
    private void RemoveNode(string node, string whatHappened)
    {
        if (!nodeManagers.Remove(node, out IActorRef? manager) || !IsRemote(manager) || WorkflowFinished)
            return;

        removedNodes.Add(node);
        cluster.Down(manager.Path.Address);
        bool othersCanCompute = dispatcher.Nodes.Any(other => other.Threads > 0);
        string consequence = othersCanCompute ? "its work goes to the others" : "waiting for a worker";
        setup.Notify($"node {node} {whatHappened}; {consequence}");
    }

    /// <summary>The workflow runs on the compute threads, and reaches this actor only by messages.</summary>
    private void StartWorkflow()
    {
        workflowStarted = true;
        IActorRef self = Self;
        void SendProgress(Progress latest) => self.Tell(new WorkflowProgress(latest), ActorRefs.NoSender);
        void SendEnded(Task ended) => self.Tell(new WorkflowEnded(ended), ActorRefs.NoSender);
        Task RunWorkflow() => setup.Workflow(new ClusterWorkers(self), SendProgress);

        Task workflow = setup.Pool.Run(RunWorkflow, CancellationToken.None).Unwrap();
        workflow.ContinueWith(SendEnded, TaskScheduler.Default);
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
        foreach (IActorRef manager in nodeManagers.Values)
            manager.Tell(Disconnect.RunEnded);
        OnTick();
    }

    /// <summary>An element's iterations are shown only if it is the whole batch.</summary>
    private void OnElementProgress(ElementProgress element)
    {
        if (dispatcher.IsCurrent(element.Tag) && dispatcher.TaskCount == 1)
            Report(new Progress(progress.Stage, element.Iteration, element.Residual));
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
        Progress current = progress with { TimeLeft = TimeLeft() };
        int ordersDone = dispatcher.TaskCount - dispatcher.TasksLeft;
        ImmutableArray<NodeStatus> nodes = [.. dispatcher.Nodes.Select(node => node.Status())];
        return new RunStatus(current, ordersDone, dispatcher.TaskCount, nodes);
    }

    private sealed record Tick : INoSerializationVerificationNeeded;

    private sealed record WorkflowProgress(Progress Progress) : INoSerializationVerificationNeeded;

    private sealed record WorkflowEnded(Task Workflow) : INoSerializationVerificationNeeded;
}
