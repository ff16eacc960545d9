using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster;
using Akka.Event;
using Dft.Actors.Nodes;
using Dft.Actors.Protocol;
using Dft.Actors.Studies;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Coordination;

/// <summary>The cluster singleton that runs a study: it carries batches from the study's loops to the nodes, and answers back.</summary>
internal sealed class Coordinator : ReceiveActor, IWithTimers
{
    private readonly Assignment assignment;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Dictionary<string, IActorRef> foremen = [];
    private readonly HashSet<string> removed = [];
    private readonly Dictionary<UniqueAddress, TimeSpan> unreachableSince = [];
    private readonly Cluster cluster = Cluster.Get(Context.System);
    private readonly Dispatcher dispatcher;
    private readonly VoterRegistry roster;

    /// <summary>How long to wait for a first majority. It is drawn at random, so that two candidates do not keep missing each other.</summary>
    private readonly TimeSpan candidacy = Hosting.Member.Patience * (2 + 2 * Random.Shared.NextDouble());

    private (Progress Progress, TimeSpan At) latest = (new("waiting for the voters"), default);
    private bool driving;
    private Term? ending;

    public Coordinator(Assignment assignment)
    {
        this.assignment = assignment;
        dispatcher = new(Random.Shared.NextInt64(), (node, message) => foremen[node].Tell(message));
        roster = new(assignment.Options.Journal, assignment.Options.Open?.Voters ?? 1);
        Receive<Batch>(batch => dispatcher.Begin(batch, clock.Elapsed));
        Receive<Answer>(answer => dispatcher.Hear(answer, clock.Elapsed));
        Receive<Offer>(Admit);
        Receive<Resignation>(resignation =>
        {
            dispatcher.Drop(resignation.Node, clock.Elapsed);
            roster.Withdraw(resignation.Node);
            Forget(resignation.Node, "has left");
        });
        Receive<ElementProgress>(element =>
        {
            if (dispatcher.IsCurrent(element.Tag) && dispatcher.TaskCount == 1) Show(new(latest.Progress.Stage, element.Iteration, element.Residual));
        });
        Receive<Reported>(reported => Show(reported.Progress));
        Receive<StatusRequest>(_ => Sender.Tell(Status()));
        Receive<Tick>(_ => Watch());
        Receive<Ended>(ended => End(ended.Loops));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => Timers.StartPeriodicTimer("watch", new Tick(), TimeSpan.Zero, NodeManager.Heartbeat);

    /// <summary>The majority is checked before every message, so a coordinator that wakes without one does nothing more.</summary>
    protected override bool AroundReceive(Receive receive, object message)
    {
        if (ending is null && !roster.HasMajority(clock.Elapsed) && (driving || clock.Elapsed > candidacy)) assignment.Completion.TrySetResult(new(false, driving, null));
        return assignment.Completion.Task.IsCompleted || base.AroundReceive(receive, message);
    }

    /// <summary>A fault here is a bug, and a restart would begin the study again: end the run with it instead.</summary>
    protected override void PreRestart(Exception reason, object message) => assignment.Completion.TrySetException(reason);

    private void Admit(Offer offer)
    {
        // A node that was removed has lost its shards. Left unanswered, it starts afresh under a new name.
        if (removed.Contains(offer.Node)) return;
        var reply = ending is null ? roster.Admit(offer, clock.Elapsed) : new Dismissal(null);
        Sender.Tell(reply);
        if (reply is Dismissal { Refusal: { } refusal }) Context.GetLogger().Warning("Node {0} was told that {1}", offer.Node, refusal);
        if (reply is not Welcome) return;
        if (foremen.TryAdd(offer.Node, Sender) && Sender.Path.Address.HasGlobalScope) assignment.Options.Say($"node {offer.Node} has joined with {offer.Threads} threads");
        dispatcher.Hear(offer, clock.Elapsed);
    }

    private void Watch()
    {
        if (!driving && roster.HasMajority(clock.Elapsed)) Drive();
        foreach (string node in dispatcher.DropSilent(clock.Elapsed)) Forget(node, "has gone silent");

        // Only the coordinator removes members, and never itself. Until a lost one is removed, no new one can come up.
        var unreachable = cluster.State.Unreachable.Select(member => member.UniqueAddress).Where(member => member != cluster.SelfUniqueAddress).ToHashSet();
        foreach (var member in unreachableSince.Keys.Except(unreachable).ToArray()) unreachableSince.Remove(member);
        foreach (var member in unreachable.Where(member => !unreachableSince.TryAdd(member, clock.Elapsed) && clock.Elapsed - unreachableSince[member] > Dispatcher.Transit))
            cluster.Down(member.Address);

        // The last word is repeated until it has had time to cross a lossy wire.
        if (ending is not null && (foremen.Count <= 1 || clock.Elapsed - latest.At > Dispatcher.Transit)) assignment.Completion.TrySetResult(ending);
    }

    private void Drive()
    {
        driving = true;
        var self = Self;
        assignment.Pool.Run(() => assignment.Drive(new Workforce(self), progress => self.Tell(new Reported(progress), ActorRefs.NoSender)), CancellationToken.None).Unwrap()
            .ContinueWith(loops => self.Tell(new Ended(loops), ActorRefs.NoSender), TaskScheduler.Default);
    }

    private void End(Task loops)
    {
        if (loops.Exception is { } failure)
        {
            // The members wait for the run to be started again.
            assignment.Completion.TrySetException(failure.InnerExceptions);
            return;
        }

        var (seconds, pointSteps, bits) = dispatcher.Kernel;
        (ending, latest) = (new(true, true, pointSteps == 0 ? null : new(bits, 1e9 * seconds / pointSteps)), (new("finished"), clock.Elapsed));
        foreach (var foreman in foremen.Values) foreman.Tell(new Dismissal(null));
        Watch();
    }

    private void Forget(string node, string what)
    {
        if (!foremen.Remove(node, out var foreman) || !foreman.Path.Address.HasGlobalScope || ending is not null) return;
        removed.Add(node);
        cluster.Down(foreman.Path.Address);
        assignment.Options.Say($"node {node} {what}; " + (dispatcher.Nodes.Any(other => other.Threads > 0) ? "its work goes to the others" : "waiting for a worker"));
    }

    private void Show(Progress progress)
    {
        latest = (progress with { TimeLeft = progress.TimeLeft ?? TimeLeft() }, clock.Elapsed);
        assignment.Options.Report(latest.Progress);
    }

    private TimeSpan? TimeLeft() => latest.Progress.TimeLeft - (clock.Elapsed - latest.At) is { Ticks: > 0 } left ? left : null;

    private RunStatus Status() => new(
        latest.Progress with { TimeLeft = TimeLeft() }, dispatcher.TaskCount - dispatcher.TasksLeft, dispatcher.TaskCount,
        [.. dispatcher.Nodes.Select(node => new NodeStatus(node.Name, node.Threads, node.VectorBits, node.Shards.Count, node.OrdersAnswered, node.Speed))]);

    private sealed record Tick : INoSerializationVerificationNeeded;

    private sealed record Reported(Progress Progress) : INoSerializationVerificationNeeded;

    private sealed record Ended(Task Loops) : INoSerializationVerificationNeeded;

    private sealed class Workforce(IActorRef coordinator) : IWorkers
    {
        public async Task<ImmutableArray<Sample>> Sample(QuadratureWork work) => (await Complete(new SamplingBatch(work))).Samples;

        public async Task<ImmutableArray<ElementSolution>> Solve(IReadOnlyList<(int Element, ElementProblem Problem)> elements) =>
            (await Complete(new ElementBatch(elements))).Solutions;

        private async Task<TBatch> Complete<TBatch>(TBatch batch)
            where TBatch : Batch
        {
            coordinator.Tell(batch, ActorRefs.NoSender);
            await batch.Completion;
            return batch;
        }
    }
}
