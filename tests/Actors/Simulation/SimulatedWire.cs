namespace Dft.Tests.Actors.Simulation;

/// <summary>
/// The network between simulated machines. It can be split, and can lose and repeat frames.
/// </summary>
internal sealed class SimulatedWire(VirtualTime time, Random random)
{
    private static readonly TimeSpan Latency = TimeSpan.FromMilliseconds(2);

    private readonly Dictionary<(string Host, int Port), SimulatedTransport> listeners = [];

    /// <summary>The pairs of machines that cannot reach each other.</summary>
    public List<Func<string, string, bool>> Cuts { get; } = [];

    public double LossProbability { get; set; }

    public double RepeatProbability { get; set; }

    public void Listen(string host, int port, SimulatedTransport transport)
    {
        lock (listeners)
            listeners[(host, port)] = transport;
    }

    /// <summary>What accepts a connection from a machine, if anything does.</summary>
    public SimulatedTransport? Find(string from, string host, int port)
    {
        lock (listeners)
            return IsCut(from, host) || listeners.GetValueOrDefault((host, port)) is not { IsOpen: true } open
                ? null
                : open;
    }

    /// <summary>Has a frame arrive never, once or twice. A repeat may come after later frames.</summary>
    public void Transmit(string from, string to, Action arrive)
    {
        if (IsCut(from, to) || random.NextDouble() < LossProbability)
            return;

        time.After(Latency, arrive);
        if (random.NextDouble() < RepeatProbability)
            time.After(Latency + TimeSpan.FromSeconds(random.NextDouble()), arrive);
    }

    private bool IsCut(string one, string other) => Cuts.Exists(cut => cut(one, other) || cut(other, one));
}
