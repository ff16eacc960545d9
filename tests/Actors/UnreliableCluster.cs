using Dft.Actors.Coordination;
using Dft.Actors.Protocol;
using Dft.Numerics.Quadrature;

namespace Dft.Tests.Actors;

/// <summary>
/// A real dispatcher in a discrete-event simulation. The network loses, repeats and delays messages, and the
/// nodes crash and come back with empty memories.
/// </summary>
internal sealed class UnreliableCluster
{
    private const double HighestLossProbability = 0.2;
    private const double RepeatProbability = 0.1;
    private const double LongDelayProbability = 0.03;
    private const double LongDelaySeconds = 20;
    private const double UsualDelaySeconds = 0.2;

    /// <summary>The chance, at each heartbeat, that a live node crashes or a crashed one restarts.</summary>
    private const double CrashOrRestartProbability = 0.03;

    private readonly Random random;
    private readonly double lossProbability;
    private readonly Dispatcher dispatcher;
    private readonly PriorityQueue<Action, TimeSpan> events = new();
    private readonly Dictionary<string, SimulatedNode> nodes = [];
    private TimeSpan now;

    public UnreliableCluster(int seed)
    {
        random = new Random(seed);
        lossProbability = HighestLossProbability * random.NextDouble();
        dispatcher = new Dispatcher(run: 7, SendToNode);
        foreach (string name in (string[])["a", "b", "c"])
        {
            nodes[name] = new SimulatedNode(name);
            OnHeartbeatTick(nodes[name]);
        }
    }

    /// <summary>Runs the simulation until every probe has its result.</summary>
    public double[] Evaluate(QuadratureWork work)
    {
        var batch = new SamplingBatch(work);
        dispatcher.Begin(batch, now);
        while (!batch.Completion.IsCompleted && events.TryDequeue(out Action? nextEvent, out now))
        {
            Assert.True(now < TimeSpan.FromHours(1), "The batch never ended.");
            nextEvent();
        }

        return [.. batch.Samples.Select(sample => sample.Values[0])];
    }

    private bool Happens(double probability) => random.NextDouble() < probability;

    /// <summary>Schedules a message's arrival never, once or twice.</summary>
    private void Transmit(Action arrive)
    {
        if (Happens(lossProbability))
            return;

        int copies = Happens(RepeatProbability) ? 2 : 1;
        for (int copy = 0; copy < copies; copy++)
        {
            double longestDelay = Happens(LongDelayProbability) ? LongDelaySeconds : UsualDelaySeconds;
            events.Enqueue(arrive, now + TimeSpan.FromSeconds(longestDelay * random.NextDouble()));
        }
    }

    private void SendToNode(string name, IMessage message) => Transmit(() => Deliver(nodes[name], message));

    private void Deliver(SimulatedNode node, IMessage message)
    {
        if (node.IsDown)
            return;

        if (message is Brick brick)
            node.Store(brick);
        if (message is BlockOrder order)
        {
            WorkResult result = node.Compute(order);
            Transmit(() => dispatcher.OnResult(result, now));
        }
    }

    private void OnHeartbeatTick(SimulatedNode node)
    {
        if (Happens(CrashOrRestartProbability))
            node.CrashOrRestart();
        if (!node.IsDown)
            Transmit(() => dispatcher.OnHeartbeat(node.Heartbeat(), now));
        dispatcher.RemoveSilentNodes(now);
        events.Enqueue(() => OnHeartbeatTick(node), now + Timeouts.HeartbeatInterval);
    }

    private sealed class SimulatedNode(string name)
    {
        private readonly Dictionary<BatchId, ReceivedPotential> potentials = [];

        public bool IsDown { get; private set; }

        public void CrashOrRestart()
        {
            IsDown = !IsDown;
            potentials.Clear();
        }

        public Heartbeat Heartbeat()
        {
            var registration = new Registration(BuildIdentity.Current, null, null, JournalLength: 0);
            return new Heartbeat(name, registration, Threads: 2, VectorBits: 256, PendingOrders: []);
        }

        public void Store(Brick brick)
        {
            if (!potentials.TryGetValue(brick.Batch, out ReceivedPotential? potential))
            {
                potential = new ReceivedPotential(new float[brick.Counts.Product], []);
                potentials[brick.Batch] = potential;
            }

            if (potential.Bricks.Add(brick.Index))
                new BrickLayout(brick.Counts).Paste(brick, potential.Values);
        }

        public WorkResult Compute(BlockOrder order)
        {
            ReceivedPotential? potential = potentials.GetValueOrDefault(order.Tag.Batch);
            if (potential is null || !potential.Bricks.IsSupersetOf(order.Bricks))
                return new BricksMissing(order.Tag, name);

            var values = order.Probes.Select(probe => MockQuadratures.Evaluate(potential.Values, probe));
            ImmutableArray<Sample> samples = [.. values.Select(value => new Sample([value], default))];
            return new BlockDone(order.Tag, name, samples, Seconds: 1, PointSteps: 1);
        }
    }

    private sealed record ReceivedPotential(float[] Values, HashSet<int> Bricks);
}
