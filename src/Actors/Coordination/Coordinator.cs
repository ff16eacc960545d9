using System.Diagnostics;
using Akka.Actor;
using Akka.Event;
using Dft.Actors.Nodes;
using Dft.Actors.Protocol;
using Dft.Actors.Studies;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Coordination;

/// <summary>How fast the kernel ran, over all nodes.</summary>
internal sealed record KernelSpeed(int VectorBits, double NanosecondsPerPointStep);

/// <summary>What the coordinator is started with.</summary>
/// <param name="Drive">The study's loops, which run on <paramref name="Pool"/> and hand the coordinator one batch at a time.</param>
/// <param name="Pool">The node's compute threads.</param>
/// <param name="Report">Told of the elements' progress.</param>
internal sealed record Assignment(Func<IWorkforce, Task> Drive, ComputePool Pool, Action<Progress> Report)
{
    /// <summary>Ends with the loops. The speed is null if they made no quadrature.</summary>
    public TaskCompletionSource<KernelSpeed?> Completion { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
}

/// <summary>The cluster singleton that runs a study: it carries batches from the study's loops to the nodes, and answers back.</summary>
internal sealed class Coordinator : ReceiveActor, IWithTimers
{
    private readonly Assignment assignment;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Dictionary<string, IActorRef> foremen = [];
    private readonly Dispatcher dispatcher;
    private readonly ILoggingAdapter log = Context.GetLogger();

    public Coordinator(Assignment assignment)
    {
        this.assignment = assignment;
        dispatcher = new(Random.Shared.NextInt64(), (node, message) => foremen[node].Tell(message));
        Receive<Batch>(batch => dispatcher.Begin(batch, clock.Elapsed));
        Receive<Answer>(answer => dispatcher.Hear(answer, clock.Elapsed));
        Receive<Offer>(offer =>
        {
            if (foremen.TryAdd(offer.Node, Sender)) log.Info("Node {0} offers {1} threads with {2}-bit vectors", offer.Node, offer.Threads, offer.VectorBits);
            dispatcher.Hear(offer, clock.Elapsed);
        });
        Receive<ElementProgress>(progress =>
        {
            if (dispatcher.IsCurrent(progress.Tag) && dispatcher.TaskCount == 1) assignment.Report(new("", progress.Iteration, progress.Residual));
        });
        Receive<Tick>(_ =>
        {
            foreach (string node in dispatcher.DropSilent(clock.Elapsed))
            {
                foremen.Remove(node);
                log.Warning("Node {0} has gone silent; its work goes to the others", node);
            }
        });
        Receive<Ended>(ended =>
        {
            var (seconds, pointSteps, bits) = dispatcher.Kernel;
            if (ended.Loops.Exception is { } failure) assignment.Completion.TrySetException(failure.InnerExceptions);
            else assignment.Completion.TrySetResult(pointSteps == 0 ? null : new(bits, 1e9 * seconds / pointSteps));
        });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        Timers.StartPeriodicTimer("watch", new Tick(), Foreman.Heartbeat);
        var self = Self;
        assignment.Pool.Run(() => assignment.Drive(new Workforce(self)), CancellationToken.None).Unwrap()
            .ContinueWith(loops => self.Tell(new Ended(loops)), TaskScheduler.Default);
    }

    /// <summary>A fault here is a bug, and a restart would begin the study again: end the run with it instead.</summary>
    protected override void PreRestart(Exception reason, object message)
    {
        assignment.Completion.TrySetException(reason);
        Context.Stop(Self);
    }

    private sealed record Tick : INoSerializationVerificationNeeded;

    private sealed record Ended(Task Loops) : INoSerializationVerificationNeeded;

    private sealed class Workforce(IActorRef coordinator) : IWorkforce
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
