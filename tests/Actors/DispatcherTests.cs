using Dft.Actors.Coordination;
using Dft.Actors.Protocol;
using Dft.Numerics;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;

namespace Dft.Tests.Actors;

/// <summary>The coordinator's decisions, against mock nodes and a mock clock.</summary>
public class DispatcherTests : IDispatchChannel
{
    private const double Plenty = 1e12;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly Dispatcher dispatcher;
    private readonly Dictionary<string, Heartbeat> heartbeats = [];

    /// <summary>The orders that have been sent, and that the test has not yet answered.</summary>
    private readonly Queue<(string Node, WorkOrder Order)> outbox = new();

    private readonly List<string> news = [];
    private TimeSpan now;

    public DispatcherTests() => dispatcher = new Dispatcher(run: 1, channel: this, Patience);

    [Fact]
    public void ShardsMoveUntilTheyAreInProportionToMeasuredSpeed()
    {
        Join("fast");
        Join("slow");
        Dictionary<string, string> hostOfShard = [];
        dispatcher.Begin(new SamplingBatch("0", ManyPoints()), now);
        AnswerAll(
            (node, order) =>
            {
                hostOfShard[order.To.Shard] = node;
                return Done(node, order, seconds: node == "fast" ? 1 : 3);
            }
        );
        dispatcher.OnTick(now);

        // Akka asks which shards to move, and then where to start each.
        for (int round = 0; round < 10; round++)
        {
            ShardLocation[] locations =
            [
                .. hostOfShard.Select(shard => new ShardLocation(shard.Key, shard.Value)),
            ];
            foreach (
                string shard in dispatcher
                    .Answer(new RebalanceRequest(EntityKind.SamplingPoints, [.. locations]), now)
                    .Shards
            )
                hostOfShard[shard] = dispatcher
                    .Answer(new ShardHomeRequest(EntityKind.SamplingPoints, shard))
                    .Node!;
        }

        Assert.Equal([192, 64], dispatcher.NodeStatuses().Select(node => node.Shards));
    }

    [Fact]
    public void AnEntitysAddressDoesNotDependOnItsNode()
    {
        EntityAddress FirstAddressOn(string node)
        {
            Join(node);
            dispatcher.Begin(new SamplingBatch("0", MockQuadratures.Work()), now);
            EntityAddress address = outbox.Peek().Order.To;
            AnswerAll((node, order) => Done(node, order));
            dispatcher.RemoveNode(node, now);
            return address;
        }

        EntityAddress first = FirstAddressOn("one");
        Join("another");
        Assert.Equal(
            "another",
            dispatcher.Answer(new ShardHomeRequest(EntityKind.SamplingPoints, first.Shard)).Node
        );
        Assert.Equal(first, FirstAddressOn("another"));
    }

    [Fact]
    public void AStragglersOrdersRunASecondTimeInASpareShard()
    {
        Join("stuck");
        Join("well");
        var batch = new SamplingBatch("0", MockQuadratures.Work());
        dispatcher.Begin(batch, now);
        WorkOrder stuck = outbox.First(sent => sent.Node == "stuck").Order;
        List<WorkOrder> answered = [];
        AnswerAll(
            (node, order) =>
            {
                answered.Add(order);
                return node == "well" ? Done(node, order) : null;
            }
        );

        Assert.True(batch.Completion.IsCompletedSuccessfully);
        WorkOrder repeat = answered.Last(order => order.Tag == stuck.Tag);
        Assert.Equal(stuck.To.Entity, repeat.To.Entity);
        Assert.Contains("spare", repeat.To.Shard);
        Assert.Contains($"stuck: {new CancelOrder(stuck.Tag)}", news);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void LosingEveryOrderIsAStallAndALongCalculationIsNot(bool ordersArrive)
    {
        Join("a");
        dispatcher.Begin(Elements("0"), now);
        if (ordersArrive)
            heartbeats["a"] = heartbeats["a"] with { PendingOrders = [outbox.Peek().Order.Tag] };

        while (now < 2 * Timeouts.Stall)
            Wait(Timeouts.HeartbeatInterval);

        Assert.Equal(!ordersArrive, dispatcher.IsStalled);
    }

    [Fact]
    public void APlanFitsAnotherPotentialButNotOtherPoints()
    {
        var plan = new SamplingPlan(MockQuadratures.Work());
        Assert.True(plan.Fits(MockQuadratures.Work([1, 2, 3])));
        Assert.False(plan.Fits(ManyPoints()));
    }

    [Fact]
    public void TheBatchesOfSeveralStrandsFillTheNodesTogether()
    {
        Join("a");
        Join("b");
        dispatcher.Begin(Elements("0"), now);
        dispatcher.Begin(Elements("1"), now);
        Assert.Equal(["a", "b"], outbox.Select(sent => sent.Node).Order());
        Assert.Equal(2, outbox.Select(sent => sent.Order.To.Entity).Distinct().Count());
    }

    [Fact]
    public void AFailingNodesWorkMovesAndTheNodeIsBarred()
    {
        Join("faulty");
        Join("well");
        var batch = new SamplingBatch("0", MockQuadratures.Work());
        dispatcher.Begin(batch, now);
        AnswerAll(
            (node, order) => node == "well" ? Done(node, order) : new WorkFailed(order.Tag, node, "smoke")
        );

        Assert.True(batch.Completion.IsCompletedSuccessfully);
        Assert.Single(news, "a quadrature failed on node faulty (smoke); it goes to another node");
        Assert.Single(news, line => line.StartsWith("barred faulty", StringComparison.Ordinal));

        dispatcher.Begin(new SamplingBatch("0", MockQuadratures.Work()), now);
        Assert.All(outbox, sent => Assert.Equal("well", sent.Node));
    }

    [Fact]
    public async Task OnlyWorkThatFailsTwiceOnEveryNodeEndsItsBatchAndNoNodeIsBlamed()
    {
        Join("a");
        Join("b");
        ElementBatch batch = Elements("0");
        dispatcher.Begin(batch, now);
        int attempts = 0;
        while (!batch.Completion.IsCompleted && now < 10 * Patience)
        {
            AnswerAll((node, order) => new WorkFailed(order.Tag, node, $"attempt {++attempts}"));
            Wait(TimeSpan.FromSeconds(1));
        }

        var failure = await Assert.ThrowsAsync<WorkFailedException>(() => batch.Completion);
        Assert.Equal(4, attempts);
        Assert.Matches("failed on every node .*node a: attempt 1; node b: attempt 2", failure.Message);
        Assert.DoesNotContain(news, line => line.StartsWith("barred", StringComparison.Ordinal));
    }

    [Fact]
    public async Task ACalculationThatIsRefusedIsNotTriedElsewhere()
    {
        Join("a");
        Join("b");
        ElementBatch batch = Elements("0");
        dispatcher.Begin(batch, now);
        AnswerAll((node, order) => new WorkRefused(order.Tag, node, "too large"));
        Assert.Equal(
            "too large",
            (await Assert.ThrowsAsync<CalculationException>(() => batch.Completion)).Message
        );
    }

    [Fact]
    public void ANodeGetsNoMoreWorkThanItHasMemoryFor()
    {
        ElementBatch batch = Elements("0", count: 4);
        double bytes = batch.BytesFor(task: 0, threads: 4);
        Join("small", threads: 4, memory: 0.9 * bytes);
        dispatcher.Begin(batch, now);
        Assert.Empty(outbox);
        Assert.Single(news, line => line.StartsWith("node small has", StringComparison.Ordinal));
        Assert.Single(news, line => line.Contains("this node has", StringComparison.Ordinal));

        Join("middling", threads: 4, memory: 2.5 * bytes);
        Assert.Equal(["middling", "middling"], outbox.Select(sent => sent.Node));
    }

    [Fact]
    public void AnOrderThatNoHeartbeatListsIsSentAgain()
    {
        Join("a");
        dispatcher.Begin(Elements("0"), now);
        WorkOrder lost = outbox.Dequeue().Order;
        Wait(Timeouts.Delivery);
        Assert.Empty(outbox);
        Wait(Timeouts.HeartbeatInterval);
        Assert.Equal(lost, Assert.Single(outbox).Order);
    }

    /// <summary>The order goes where Akka would start its shard.</summary>
    void IDispatchChannel.Send(EntityKind kind, WorkOrder order) =>
        outbox.Enqueue((dispatcher.Answer(new ShardHomeRequest(kind, order.To.Shard)).Node!, order));

    void IDispatchChannel.Tell(string node, IMessage message) => news.Add($"{node}: {message}");

    void IDispatchChannel.Notify(string line) => news.Add(line);

    void IDispatchChannel.Bar(string node, string reason) => news.Add($"barred {node}: {reason}");

    /// <summary>Enough for every shard to have a task.</summary>
    private static QuadratureWork ManyPoints() =>
        MockQuadratures.Work() with
        {
            Probes = [.. MockQuadratures.Counts.Points().Select(point => new Probe(point))],
        };

    private static ElementBatch Elements(string strand, int count = 1)
    {
        var settings = new UnitCellSettings(8 * Int3.One, 4, Int3.One, 0.04, 1e-4, 30, UseSymmetry: true);
        var problem = new ElementProblem(new UnitCellProblem(Models.FccMg, Mat3.Identity, settings));
        return new ElementBatch(
            strand,
            [.. Enumerable.Range(0, count).Select(element => (element, problem))]
        );
    }

    private static SamplingDone Done(string node, WorkOrder order, double seconds = 1) =>
        new(
            order.Tag,
            node,
            [.. new Sample[((SamplingOrder)order).Probes.Length]],
            seconds,
            PointSteps: 1000
        );

    private void Join(string node, int threads = 1, double memory = Plenty)
    {
        var registration = new Registration(BuildIdentity.Current, IsVoter: false, StandbyJob: null);
        heartbeats[node] = new Heartbeat(
            node,
            registration,
            new Resources(threads, 256, memory),
            PendingOrders: []
        );
        dispatcher.OnHeartbeat(heartbeats[node], isLocal: false, now);
    }

    private void Wait(TimeSpan time)
    {
        now += time;
        foreach (Heartbeat heartbeat in heartbeats.Values)
            dispatcher.OnHeartbeat(heartbeat, isLocal: false, now);
        dispatcher.OnTick(now);
    }

    /// <summary>Gives each order its node's reply, if any, until no more are sent.</summary>
    private void AnswerAll(Func<string, WorkOrder, WorkResult?> reply)
    {
        while (outbox.TryDequeue(out var sent))
        {
            if (reply(sent.Node, sent.Order) is { } result)
                dispatcher.OnResult(result, now);
        }
    }
}
