using Dft.Actors;
using Dft.Actors.Checkpoints;
using Dft.Actors.Coordination;
using Dft.Actors.Protocol;
using Dft.Numerics.Quadrature;

namespace Dft.Tests.Actors;

/// <summary>The coordinator's decisions, against simulated nodes and a simulated clock.</summary>
public class DispatcherTests
{
    private static readonly Standing Plain = new(Build.Identity, null, null, 0);

    /// <summary>Each batch's potential is made from the last one's answers, so one stale or misplaced answer would spoil the end.</summary>
    [Fact]
    public void TheResultIsTheSameWhateverIsDroppedDuplicatedDelayedOrReordered()
    {
        double[] expected = [];
        for (int batch = 0; batch < 3; batch++)
        {
            var work = Work(expected);
            expected = [.. work.Probes.Select(probe => Look(work.Potential.Values.AsSpan(), work.Potential.Counts, probe.Centre))];
        }

        for (int seed = 0; seed < 60; seed++) Assert.Equal(expected, new Storm(new(seed)).Run(3));
    }

    [Fact]
    public void TasksArePlacedByMeasuredSpeedAndANodeGetsOnlyTheBricksThatItNeeds()
    {
        var sent = new Queue<(string Node, IMessage Message)>();
        var dispatcher = new Dispatcher(1, (node, message) => sent.Enqueue((node, message)));
        foreach (string node in (string[])["fast", "slow"]) dispatcher.Hear(new Offer(node, Plain, 1, 256, []), default);
        dispatcher.Begin(new SamplingBatch(Work([])), default);
        var (given, needed) = (new HashSet<(string, int)>(), new HashSet<(string, int)>());
        while (sent.TryDequeue(out var item))
        {
            if (item.Message is Brick brick) Assert.True(given.Add((item.Node, brick.Index)));
            if (item.Message is not BlockOrder order) continue;
            needed.UnionWith(order.Bricks.Select(index => (item.Node, index)));
            dispatcher.Hear(new BlockDone(order.Tag, item.Node, [.. new Sample[order.Probes.Length]], item.Node == "fast" ? 1 : 3, 1000), default);
        }

        Assert.Equal(needed, given);
        Assert.True(given.Count(brick => brick.Item1 == "fast") < new Bricks(Work([]).Potential.Counts).Count);
        dispatcher.Begin(new SamplingBatch(Work([])), default);
        var fast = dispatcher.Nodes.First();
        Assert.Equal(0.75 * dispatcher.TaskCount, fast.Queue.Count + fast.Held.Count, 1.0);
    }

    [Fact]
    public void AStragglersLastOrdersAreReissued()
    {
        var sent = new Queue<(string Node, IMessage Message)>();
        var (dispatcher, batch) = (new Dispatcher(1, (node, message) => sent.Enqueue((node, message))), new SamplingBatch(Work([])));
        foreach (string node in (string[])["stuck", "well"]) dispatcher.Hear(new Offer(node, Plain, 1, 256, []), default);
        dispatcher.Begin(batch, default);
        while (sent.TryDequeue(out var item))
        {
            if (item is ("well", BlockOrder order)) dispatcher.Hear(new BlockDone(order.Tag, "well", [.. new Sample[order.Probes.Length]], 1, 1), default);
        }

        Assert.True(batch.Completion.IsCompletedSuccessfully);
    }

    [Fact]
    public void AVoteLapsesFromItsStampHoweverLateItArrives()
    {
        var roster = new VoterRegistry(Journal.Unsaved(), voters: 3);
        Offer Vote(string node, long stamp) => new(node, Plain with { Vote = stamp }, 1, 256, []);
        long stamp = Assert.IsType<Welcome>(roster.Admit(Vote("a", -1), TimeSpan.FromSeconds(1))).Stamp;
        Assert.False(roster.HasMajority(TimeSpan.FromSeconds(1)));

        var lapse = TimeSpan.FromSeconds(1) + VoterRegistry.Lease;
        roster.Admit(Vote("a", stamp), 0.9 * lapse);
        roster.Admit(Vote("b", stamp), 0.9 * lapse);
        Assert.True(roster.HasMajority(0.9 * lapse));
        Assert.IsType<Dismissal>(roster.Admit(Vote("one too many", stamp), 0.9 * lapse));
        roster.Admit(Vote("a", stamp), lapse);
        Assert.False(roster.HasMajority(lapse));
        Assert.True(VoterRegistry.Lease < Dft.Actors.Hosting.Member.Patience);
    }

    private static QuadratureWork Work(double[] last)
    {
        var counts = new Int3(250, 20, 4);
        return new(
            new(new(8 * Mat3.Identity, Mat3.Identity, 8 * Int3.One), 2, 2, 4), [new(new(0, 1), [1])],
            PotentialField.From(counts, [.. Enumerable.Range(0, (int)counts.Product).Select(i => Math.Sin(i) + (last.Length == 0 ? 0 : last[i % last.Length]))]),
            [.. counts.Points().Where((_, i) => i % 29 == 0).Select(point => new Probe(point))]);
    }

    /// <summary>Stands for a quadrature: it depends on the potential at the far corners of a point's box.</summary>
    private static double Look(ReadOnlySpan<float> field, Int3 counts, Int3 point) => field[counts.IndexOf(point + 2 * Int3.One)] - 0.5 * field[counts.IndexOf(point - 2 * Int3.One)];

    /// <summary>A wire that loses, repeats and delays messages, between a dispatcher and nodes that die and come back empty.</summary>
    private sealed class Storm(Random random)
    {
        private readonly PriorityQueue<Action, TimeSpan> events = new();
        private readonly Dictionary<(string, BatchId), (float[] Field, HashSet<int> Bricks)> stores = [];
        private readonly HashSet<string> dead = [];
        private readonly double loss = 0.2 * random.NextDouble();
        private TimeSpan now;

        public double[] Run(int batches)
        {
            Dispatcher dispatcher = null!;
            dispatcher = new(7, (node, message) => Post(() => Receive(dispatcher, node, message)));
            foreach (string node in (string[])["a", "b", "c"]) Beat(dispatcher, node);
            double[] last = [];
            for (int b = 0; b < batches; b++)
            {
                var batch = new SamplingBatch(Work(last));
                dispatcher.Begin(batch, now);
                while (!batch.Completion.IsCompleted && events.TryDequeue(out var next, out now))
                {
                    Assert.True(now < TimeSpan.FromHours(1), "The batch never ended.");
                    next();
                }

                last = [.. batch.Samples.Select(sample => sample.Values[0])];
            }

            return last;
        }

        private void Post(Action deliver)
        {
            for (int copies = random.NextDouble() < loss ? 0 : random.NextDouble() < 0.1 ? 2 : 1; copies > 0; copies--)
                events.Enqueue(deliver, now + TimeSpan.FromSeconds(random.NextDouble() < 0.03 ? 20 * random.NextDouble() : 0.2 * random.NextDouble()));
        }

        private void Beat(Dispatcher dispatcher, string node)
        {
            if (random.NextDouble() < 0.03 && !dead.Remove(node))
            {
                dead.Add(node);
                foreach (var key in stores.Keys.Where(key => key.Item1 == node).ToArray()) stores.Remove(key);
            }

            if (!dead.Contains(node)) Post(() => dispatcher.Hear(new Offer(node, Plain, 2, 256, []), now));
            dispatcher.DropSilent(now);
            events.Enqueue(() => Beat(dispatcher, node), now + TimeSpan.FromSeconds(0.5));
        }

        private void Receive(Dispatcher dispatcher, string node, IMessage message)
        {
            if (dead.Contains(node)) return;
            if (message is Brick brick)
            {
                if (!stores.TryGetValue((node, brick.Batch), out var store)) stores[(node, brick.Batch)] = store = (new float[brick.Counts.Product], []);
                if (store.Bricks.Add(brick.Index)) new Bricks(brick.Counts).Paste(brick, store.Field);
            }

            if (message is not BlockOrder order) return;
            Answer answer = stores.TryGetValue((node, order.Tag.Batch), out var held) && held.Bricks.IsSupersetOf(order.Bricks)
                ? new BlockDone(order.Tag, node, [.. order.Probes.Select(probe => new Sample([Look(held.Field, new(250, 20, 4), probe.Centre)], default))], 1, 1)
                : new BricksMissing(order.Tag, node);
            Post(() => dispatcher.Hear(answer, now));
        }
    }
}
