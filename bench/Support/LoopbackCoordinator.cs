using System.Net;
using System.Net.Sockets;
using Dft.Actors.Hosting;
using Dft.Numerics.Workflows;

namespace Dft.Bench.Support;

/// <summary>A real coordinator on a free loopback port, which runs a benchmark in place of a job.</summary>
internal sealed class LoopbackCoordinator
{
    private static readonly TimeSpan Deadline = TimeSpan.FromSeconds(120);
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    private int joinCount;

    public LoopbackCoordinator()
    {
        using var listener = new TcpListener(IPAddress.Loopback, Network.AnyPort);
        listener.Start();
        Endpoint = (IPEndPoint)listener.LocalEndpoint;
        Network = new Network([Endpoint], Credentials: null, Deadline);
    }

    public IPEndPoint Endpoint { get; }

    public Network Network { get; }

    /// <param name="threads">How many its own node lends to the quadratures. It may be zero.</param>
    /// <param name="workflow">What the coordinator runs.</param>
    public async Task Run(int threads, Func<IStrand, Task> workflow)
    {
        var listen = new ListenOptions(Endpoint, Network, StartsAsStandby: false, Voters: 1);
        var options = new RunOptions
        {
            Threads = threads,
            Listen = listen,
            Notify = CountJoin,
        };
        await Actors.Hosting.Run.Workflow((job, _) => workflow(job), options, CancellationToken.None);
    }

    /// <summary>Starts a worker, and waits until it has joined.</summary>
    public async Task<TWorker> Join<TWorker>(Func<TWorker> start)
    {
        int joinsBefore = Volatile.Read(ref joinCount);
        var worker = start();
        for (var waited = TimeSpan.Zero; Volatile.Read(ref joinCount) == joinsBefore; waited += PollInterval)
        {
            if (waited >= Deadline)
                throw new TimeoutException("The nodes did not join.");

            await Task.Delay(PollInterval);
        }

        return worker;
    }

    private void CountJoin(string notice)
    {
        if (notice.Contains("has joined", StringComparison.Ordinal))
            Interlocked.Increment(ref joinCount);
    }
}
