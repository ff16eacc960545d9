using System.Runtime.InteropServices;
using Akka.Actor;
using Akka.Event;
using Dft.Actors.Protocol;
using Dft.Numerics;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Nodes;

/// <summary>A node's end of the wire: it offers the node's threads, keeps the batch's potential, and splits each order among the entities.</summary>
internal sealed class NodeManager : ReceiveActor, IWithTimers, IDisposable
{
    public static readonly TimeSpan Heartbeat = TimeSpan.FromMilliseconds(500);

    /// <summary>A node that has finished nothing for this long asks its entities again, in case a shard lost a request.</summary>
    private const int HeartbeatsBeforeRepeat = 20;

    private readonly string node;
    private readonly Shards shards;
    private readonly IActorRef coordinator;
    private readonly Dictionary<WorkTag, Job> inHand = [];
    private readonly HashSet<int> bricks = [];
    private BatchId batch;
    private CancellationTokenSource obsolete = new();
    private PotentialField? potential;
    private NonlocalPotential nonlocal = NonlocalPotential.None;
    private int idleHeartbeats;

    public NodeManager(string node, int threads, Shards shards, IActorRef coordinator, CoordinatorLink liaison)
    {
        (this.node, this.shards, this.coordinator) = (node, shards, coordinator);
        Receive<Tick>(_ =>
        {
            coordinator.Tell(new Offer(node, liaison.Standing, threads, LanczosKernel.WidestVectorBits, [.. inHand.Keys]));
            if (++idleHeartbeats % HeartbeatsBeforeRepeat == 0) Ask(inHand.Values.SelectMany(job => job.Waiting));
        });
        Receive<Welcome>(liaison.Hear);
        Receive<Dismissal>(liaison.Hear);
        Receive<Resign>(_ =>
        {
            coordinator.Tell(new Resignation(node));
            Context.Stop(Self);
        });
        Receive<Brick>(brick => Follow(brick.Batch), Store);
        Receive<ProjectorSheet>(sheet => Follow(sheet.Batch) && bricks.Add(ProjectorSheet.Index), sheet => nonlocal = sheet.Potential);
        Receive<Order>(order => Follow(order.Tag.Batch) && !inHand.ContainsKey(order.Tag), Begin);
        Receive<IMessage>(message => message is Order or Brick or ProjectorSheet, _ => { });
        Receive<ElementProgress>(progress => coordinator.Tell(progress));
        Receive<EntityReply<ElementRequest, ElementSolution>>(reply => Settle(reply, (_, solution) => new ElementDone(reply.Request.Tag, node, solution)));
        Receive<EntityReply<PointRequest, TimedSample>>(reply => Settle(reply, (job, sample) =>
        {
            job.Samples[reply.Request.Slot] = sample;
            return job.Waiting.Count > 0 ? null
                : new BlockDone(reply.Request.Tag, node, [.. job.Samples.Select(s => s.Sample)], job.Samples.Sum(s => s.Seconds), job.Samples.Sum(s => s.PointSteps));
        }));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public void Dispose() => obsolete.Dispose();

    protected override void PreStart() => Timers.StartPeriodicTimer("heartbeat", new Tick(), TimeSpan.Zero, Heartbeat);

    protected override void PostStop() => obsolete.Cancel();

    /// <summary>Moves on to a newer batch, dropping what is left of the last. False for a batch that is over.</summary>
    private bool Follow(BatchId latest)
    {
        if (latest.Run == batch.Run && latest.Number <= batch.Number) return latest == batch;
        obsolete.Cancel();
        (batch, obsolete, potential, nonlocal) = (latest, new(), null, NonlocalPotential.None);
        inHand.Clear();
        bricks.Clear();
        return true;
    }

    private void Store(Brick brick)
    {
        // The field fills as bricks arrive. Each is written once, before any entity that reads it is asked.
        potential ??= new(brick.Counts, ImmutableCollectionsMarshal.AsImmutableArray(new float[brick.Counts.Product]));
        if (potential.Counts == brick.Counts && bricks.Add(brick.Index)) new Bricks(brick.Counts).Paste(brick, ImmutableCollectionsMarshal.AsArray(potential.Values)!);
    }

    private void Begin(Order order)
    {
        EntityRequest[]? requests = order switch
        {
            ElementOrder element => [new ElementRequest(element, node, obsolete.Token)],
            BlockOrder block when potential is not null && bricks.IsSupersetOf(block.Bricks) => PointRequest.For(block, potential with { Nonlocal = nonlocal }, node, obsolete.Token),
            _ => null,
        };
        if (requests is null)
        {
            coordinator.Tell(new BricksMissing(order.Tag, node));
            return;
        }

        inHand[order.Tag] = new(new(requests, ReferenceEqualityComparer.Instance), new TimedSample[requests.Length]);
        Ask(requests);
    }

    private void Ask(IEnumerable<EntityRequest> requests)
    {
        foreach (var request in requests) (request is PointRequest ? shards.SamplingPoints : shards.Elements).Tell(request);
    }

    private void Settle<TRequest, TResult>(EntityReply<TRequest, TResult> reply, Func<Job, TResult, Answer?> answerFrom)
        where TRequest : EntityRequest
    {
        var tag = reply.Request.Tag;
        if (reply.Outcome.IsCanceled || !inHand.TryGetValue(tag, out var job) || !job.Waiting.Remove(reply.Request)) return;
        idleHeartbeats = 0;
        var error = reply.Outcome.Exception?.GetBaseException();
        if (error is not (null or CalculationException)) Context.GetLogger().Error(error, "Order {0} failed", tag);
        if ((error is null ? answerFrom(job, reply.Outcome.Result) : new WorkFailed(tag, node, error.Message)) is not { } answer) return;
        inHand.Remove(tag);
        coordinator.Tell(answer);
    }

    /// <summary>Tells the foreman that its process is ending.</summary>
    internal sealed record Resign : INoSerializationVerificationNeeded;

    private sealed record Job(HashSet<EntityRequest> Waiting, TimedSample[] Samples);

    private sealed record Tick : INoSerializationVerificationNeeded;
}
