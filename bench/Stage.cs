using System.Net;
using System.Net.Sockets;
using Dft.Actors.Coordination;
using Dft.Actors.Hosting;
using Dft.Actors.Workers;
using Dft.Numerics.Workflows;

namespace Dft.Bench;

/// <summary>A real coordinator on loopback, which runs a benchmark's script in place of a study.</summary>
internal sealed class Stage
{
    private int joined;

    public Stage()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        Network = new([(IPEndPoint)listener.LocalEndpoint], null, TimeSpan.FromSeconds(120));
    }

    public Network Network { get; }

    public async Task Play(int threads, Func<IWorkers, Task> script)
    {
        using var pool = new ComputePool(Math.Max(1, threads));
        void CountJoins(string news) => Interlocked.Add(ref joined, news.Contains("has joined", StringComparison.Ordinal) ? 1 : 0);
        var setup = new CoordinatorSetup((workers, _) => script(workers), pool) { Notify = CountJoins };
        await using var node = ClusterNode.StartCoordinator(Network.Transport(Network.Coordinators[0]), setup, new(pool, threads));
        await setup.Completion.Task;
    }

    /// <summary>Starts something, and waits until a number of nodes have joined because of it.</summary>
    public async Task<T> Joined<T>(int nodes, Func<T> start)
    {
        int goal = Volatile.Read(ref joined) + nodes;
        var started = start();
        for (int wait = 0; Volatile.Read(ref joined) < goal; wait++) await (wait < 1200 ? Task.Delay(100) : throw new TimeoutException("The nodes did not join."));
        return started;
    }
}
