using Dft.Actors.Coordination;
using Dft.Actors.Hosting;
using Dft.Actors.Protocol;
using Dft.Actors.Workers;
using Dft.Numerics.Quadrature;

namespace Dft.Bench;

/// <summary>
/// The real coordinator, sharding and wire, with 32 one-thread nodes in this process whose quadratures only wait. The job is the
/// relaxed vacancy without symmetry. One node's time for it is 32 times its time for every 32nd point, plus the coordinator's step.
/// </summary>
internal static class SimulationBench
{
    private const int Nodes = 32;
    private const int WaitMilliseconds = 5;

    private static readonly Sample Blank = new([0, 0], default);

    public static async Task Run()
    {
        var study = Iteration.Example("mg-vacancy-relaxed");
        var (iteration, stage) = (new Iteration(study with { Overrides = new() { Symmetry = false } }), new Stage());
        var share = iteration.Work with { Probes = [.. iteration.Work.Probes.Where((_, i) => i % Nodes == 0)] };
        List<Task> members = [];
        await stage.Play(0, async workforce =>
        {
            Task Start()
            {
                var pool = new ComputePool(1);
                return Task.Run(() => new WorkerHost(stage.Network, new Waiting(pool), false, null, _ => { }).WorkUntilRunEnds(CancellationToken.None));
            }

            members.Add(await stage.Joined(1, Start));
            double one = await Iteration.Seconds(() => workforce.Sample(share));
            while (members.Count < Nodes) members.Add(await stage.Joined(1, Start));
            var samples = await workforce.Sample(iteration.Work);
            double serial = await Iteration.Seconds(() => Task.FromResult(iteration.Serial(samples))), all = await iteration.Time(workforce);

            Console.WriteLine($"{iteration.Work.Probes.Length:N0} points at {WaitMilliseconds} ms; one node takes {one:F2} s for a 32nd of them, and {Nodes} nodes {all:F2} s for the iteration");
            Console.WriteLine($"strong efficiency {(Nodes * one + serial) / (Nodes * all):P0}; weak efficiency {(one + serial / Nodes) / all:P0}");
            Console.WriteLine($"the coordinator's step takes {serial:F2} s on one thread, which equals the quadratures' time at {Nodes * one / serial:F0} threads");
            double bytes = BytesPerIteration(iteration.Work), wire = bytes / Nodes / 125e6;
            Console.WriteLine($"{bytes / 1e6:F1} MB cross the wire in an iteration; on a 1 Gbit/s link that equals the quadratures' time at {Math.Sqrt(Nodes * one / wire):F0} one-thread nodes");
        });
        await Task.WhenAll(members);
    }

    /// <summary>The encoded size of every order, brick and answer, as the dispatcher sends them to equal nodes.</summary>
    private static double BytesPerIteration(QuadratureWork work)
    {
        var sent = new Queue<(string Node, IMessage Message)>();
        var dispatcher = new Dispatcher(0, (node, message) => sent.Enqueue((node, message)));
        for (int node = 0; node < Nodes; node++) dispatcher.OnHeartbeat(new Heartbeat($"{node}", new(BuildIdentity.Current, null, null, 0), 1, 256, []), default);
        dispatcher.Begin(new SamplingBatch(work), default);
        double bytes = 0;
        while (sent.TryDequeue(out var item))
        {
            bytes += Encoder.Encode(item.Message).CalculateSize();
            if (item.Message is BlockOrder order) sent.Enqueue((item.Node, new BlockDone(order.Tag, item.Node, [.. order.Probes.Select(_ => Blank)], 1, 1)));
            if (item.Message is WorkResult result) dispatcher.OnResult(result, default);
        }

        return bytes;
    }

    private sealed class Waiting(ComputePool pool) : ComputeService(pool, 1)
    {
        private readonly ComputePool thread = pool;

        public override Task<TimedSample[]> Sample(QuadratureWork work, CancellationToken cancellation) => thread.Run<TimedSample[]>(
            () =>
            {
                Thread.Sleep(WaitMilliseconds);
                return [new(Blank, WaitMilliseconds / 1e3, 1)];
            },
            cancellation);
    }
}
