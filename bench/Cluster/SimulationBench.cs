using System.Diagnostics;
using Dft.Actors.Coordination;
using Dft.Actors.Hosting;
using Dft.Actors.Protocol;
using Dft.Actors.Workers;
using Dft.Bench.Support;
using Dft.Numerics.Inputs;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Workflows;

namespace Dft.Bench.Cluster;

/// <summary>
/// Simulates a cluster of 32 one-thread nodes in this process. The coordinator, the sharding and the wire are
/// real, but each quadrature only waits. The job is the relaxed vacancy without symmetry.
/// </summary>
internal static class SimulationBench
{
    private const int Nodes = 32;
    private const int WaitMilliseconds = 5;

    /// <summary>That of a link of 1 Gbit/s.</summary>
    private const double LinkBytesPerSecond = 125e6;

    /// <summary>The runtime's setting for how many bytes are allocated between garbage collections.</summary>
    private const string YoungHeapVariable = "DOTNET_GCgen0size";

    private const long YoungHeapBytesPerNode = 16 << 20;

    /// <summary>It has a value for each of the three functions that a density's probe measures.</summary>
    private static readonly Sample BlankSample = new(Values: [0, 0, 0], Seen: default);

    /// <summary>
    /// The nodes share one heap, so a collection stops them all. With the usual setting, each would be
    /// stopped 32 times as often as a real node is. The setting is read at start-up, so it needs a new
    /// process.
    /// </summary>
    public static async Task Run()
    {
        if (Environment.GetEnvironmentVariable(YoungHeapVariable) is not null)
        {
            await Simulate();
            return;
        }

        var start = new ProcessStartInfo("dotnet", [typeof(SimulationBench).Assembly.Location, "simulation"]);
        start.Environment[YoungHeapVariable] = $"{Nodes * YoungHeapBytesPerNode:x}";
        using var process = Process.Start(start)!;
        await process.WaitForExitAsync();
        if (process.ExitCode != 0)
            throw new InvalidOperationException($"The simulation ended with {process.ExitCode}.");
    }

    private static async Task Simulate()
    {
        var problem = ExampleJob.RelaxedVacancy.Problem();
        var withoutSymmetry = problem.Model with { Overrides = new Overrides { Symmetry = false } };
        var iteration = new FirstIteration(problem with { Model = withoutSymmetry });
        var work = iteration.Work;
        var oneNodesShare = work with { Probes = [.. work.Probes.Where((_, probe) => probe % Nodes == 0)] };

        var coordinator = new LoopbackCoordinator();
        List<Task> nodes = [];

        async Task AddNode() => nodes.Add(await coordinator.Join(() => StartNode(coordinator.Network)));

        async Task Measure(IWorkers workers)
        {
            await AddNode();
            double share = await Timing.SecondsAsync(() => workers.Sample(oneNodesShare));
            while (nodes.Count < Nodes)
                await AddNode();

            var samples = await workers.Sample(work);
            double serial = Timing.Seconds(() => iteration.NextWork(samples));
            double whole = await iteration.Seconds(workers);
            Report(work, share, serial, whole);
        }

        await coordinator.Run(threads: 0, Measure);
        await Task.WhenAll(nodes);
    }

    private static Task StartNode(Network network)
    {
        var compute = new WaitingService(new ComputePool(1));
        var host = NodeHost.ForWorker(network, compute, isVoter: false, notify: _ => { });
        return Task.Run(() => host.Run(CancellationToken.None));
    }

    /// <param name="work">The iteration's batch.</param>
    /// <param name="share">The seconds that one node takes for every 32nd point of it.</param>
    /// <param name="serial">The seconds of the coordinator's step.</param>
    /// <param name="whole">The seconds that all the nodes take for the iteration, with that step.</param>
    private static void Report(QuadratureWork work, double share, double serial, double whole)
    {
        Console.WriteLine(
            $"{work.Probes.Length:N0} points at {WaitMilliseconds} ms; "
                + $"one node takes {share:F2} s for a 32nd of them, "
                + $"and {Nodes} nodes {whole:F2} s for the iteration"
        );

        // Strong efficiency compares with one node on the same job, and weak with one on a 32nd of it.
        double quadratures = Nodes * share;
        double strong = (quadratures + serial) / (Nodes * whole);
        double weak = (share + serial / Nodes) / whole;
        Console.WriteLine($"strong efficiency {strong:P0}; weak efficiency {weak:P0}");
        Console.WriteLine(
            $"the coordinator's step takes {serial:F2} s on one thread, "
                + $"which equals the quadratures' time at {quadratures / serial:F0} threads"
        );

        // With n nodes, the link is busy for n × linkPerNode, and the quadratures take quadratures / n.
        double bytes = BytesPerIteration(work);
        double linkPerNode = bytes / Nodes / LinkBytesPerSecond;
        Console.WriteLine(
            $"{bytes / 1e6:F1} MB cross the wire in an iteration; on a 1 Gbit/s link that equals "
                + $"the quadratures' time at {Math.Sqrt(quadratures / linkPerNode):F0} one-thread nodes"
        );
    }

    /// <summary>The encoded size of every order, brick and answer of a batch, among equal nodes.</summary>
    private static double BytesPerIteration(QuadratureWork work)
    {
        static double SizeOf(IMessage message) => Encoder.Encode(message).CalculateSize();

        var batch = new SamplingBatch(strand: "0", work);
        HashSet<(int Node, int Brick)> sent = [];
        double bytes = 0;
        for (int task = 0; task < batch.TaskCount; task++)
        {
            int shard = batch.ShardOf(task);
            int node = shard * Nodes / ShardPlacement.Shards;
            var order = (SamplingOrder)batch.OrderFor(new WorkTag(default, task), $"{shard}");
            var request = new BrickRequest(
                default,
                [.. order.Bricks.Where(brick => sent.Add((node, brick)))]
            );
            var answer = new SamplingDone(
                order.Tag,
                $"{node}",
                [.. order.Probes.Select(_ => BlankSample)],
                1,
                1
            );
            bytes += SizeOf(order) + batch.Answer(request).Sum(SizeOf) + SizeOf(answer);
        }

        return bytes;
    }

    /// <summary>A node's one thread, which sleeps in place of each quadrature.</summary>
    private sealed class WaitingService(ComputePool pool) : ComputeService(pool, threads: 1)
    {
        private readonly ComputePool pool = pool;

        public override Task<TimedSamples> Sample(QuadratureWork work, CancellationToken cancellation) =>
            pool.Run(Wait, cancellation);

        private static TimedSamples Wait()
        {
            Thread.Sleep(WaitMilliseconds);
            return new TimedSamples([BlankSample], Seconds: WaitMilliseconds / 1e3, PointSteps: 1);
        }
    }
}
