using Dft.Actors.Checkpoints;
using Dft.Actors.Coordination;
using Dft.Actors.Protocol;
using Dft.Numerics.Quadrature;

namespace Dft.Tests.Actors;

/// <summary>The coordinator's decisions, against simulated nodes and a simulated clock.</summary>
public class DispatcherTests
{
    /// <summary>What the dispatcher has sent, and the test has not yet delivered.</summary>
    private readonly Queue<SentMessage> outbox = new();

    /// <summary>
    /// Each batch's potential is made from the last one's results, so one stale or misplaced result would
    /// spoil the end.
    /// </summary>
    [Fact]
    public void TheResultIsTheSameWhateverIsDroppedDuplicatedDelayedOrReordered()
    {
        double[] expected = RunThreeBatches(EvaluateDirectly);
        for (int seed = 0; seed < 60; seed++)
        {
            var cluster = new UnreliableCluster(seed);
            Assert.Equal(expected, RunThreeBatches(cluster.Evaluate));
        }
    }

    [Fact]
    public void TasksArePlacedByMeasuredSpeedAndANodeGetsOnlyTheBricksThatItNeeds()
    {
        Dispatcher dispatcher = DispatcherWithNodes("fast", "slow");
        dispatcher.Begin(new SamplingBatch(MockQuadratures.Work()), TimeSpan.Zero);
        HashSet<(string Node, int Brick)> sent = [];
        HashSet<(string Node, int Brick)> needed = [];
        while (outbox.Count > 0)
        {
            var (node, message) = outbox.Dequeue();
            if (message is Brick brick)
                Assert.True(sent.Add((node, brick.Index)));
            if (message is BlockOrder order)
            {
                needed.UnionWith(order.Bricks.Select(index => (node, index)));
                double seconds = node == "fast" ? 1 : 3;
                dispatcher.OnResult(BlankResult(order, node, seconds, pointSteps: 1000), TimeSpan.Zero);
            }
        }

        Assert.Equal(needed, sent);
        int allBricks = new BrickLayout(MockQuadratures.Counts).Count;
        Assert.True(sent.Count(brick => brick.Node == "fast") < allBricks);

        // A node that is three times as fast as the other gets three quarters of the next batch.
        dispatcher.Begin(new SamplingBatch(MockQuadratures.Work()), TimeSpan.Zero);
        NodeState fast = dispatcher.Nodes.First();
        Assert.Equal(0.75 * dispatcher.TaskCount, fast.Queue.Count + fast.InFlight.Count, 1.0);
    }

    [Fact]
    public void AStragglersLastOrdersAreReissued()
    {
        Dispatcher dispatcher = DispatcherWithNodes("stuck", "well");
        var batch = new SamplingBatch(MockQuadratures.Work());
        dispatcher.Begin(batch, TimeSpan.Zero);
        while (outbox.Count > 0)
        {
            var (node, message) = outbox.Dequeue();
            if (node == "well" && message is BlockOrder order)
                dispatcher.OnResult(BlankResult(order, node, seconds: 1, pointSteps: 1), TimeSpan.Zero);
        }

        Assert.True(batch.Completion.IsCompletedSuccessfully);
    }

    [Fact]
    public void AVoteExpiresFromItsTimestampHoweverLateItArrives()
    {
        var registry = new VoterRegistry(Journal.InMemory(), voters: 3);
        var start = TimeSpan.FromSeconds(1);
        IMessage firstReply = registry.Admit(HeartbeatOf("a", vote: Registration.NoTimestamp), start);
        long timestamp = Assert.IsType<HeartbeatAck>(firstReply).Timestamp;
        Assert.False(registry.HasMajority(start));

        TimeSpan expiry = start + Timeouts.VoteLease;
        TimeSpan beforeExpiry = 0.9 * expiry;
        registry.Admit(HeartbeatOf("a", timestamp), beforeExpiry);
        registry.Admit(HeartbeatOf("b", timestamp), beforeExpiry);
        Assert.True(registry.HasMajority(beforeExpiry));
        Assert.IsType<Disconnect>(registry.Admit(HeartbeatOf("one too many", timestamp), beforeExpiry));

        registry.Admit(HeartbeatOf("a", timestamp), expiry);
        Assert.False(registry.HasMajority(expiry));
        Assert.True(Timeouts.VoteLease < Timeouts.CoordinatorSilence);
    }

    private static double[] RunThreeBatches(Func<QuadratureWork, double[]> evaluate)
    {
        double[] results = [];
        for (int batch = 0; batch < 3; batch++)
            results = evaluate(MockQuadratures.Work(results));
        return results;
    }

    private static double[] EvaluateDirectly(QuadratureWork work) =>
        [.. work.Probes.Select(probe => MockQuadratures.Evaluate(work.Potential.Values.AsSpan(), probe))];

    private static Heartbeat HeartbeatOf(string node, long? vote = null)
    {
        var registration = new Registration(BuildIdentity.Current, vote, StandbyJob: null, JournalLength: 0);
        return new Heartbeat(node, registration, Threads: 1, VectorBits: 256, PendingOrders: []);
    }

    private static BlockDone BlankResult(BlockOrder order, string node, double seconds, long pointSteps)
    {
        return new BlockDone(order.Tag, node, [.. new Sample[order.Probes.Length]], seconds, pointSteps);
    }

    private Dispatcher DispatcherWithNodes(params string[] nodes)
    {
        void Send(string node, IMessage message) => outbox.Enqueue(new SentMessage(node, message));

        var dispatcher = new Dispatcher(run: 1, Send);
        foreach (string node in nodes)
            dispatcher.OnHeartbeat(HeartbeatOf(node), TimeSpan.Zero);
        return dispatcher;
    }

    private sealed record SentMessage(string Node, IMessage Message);
}
