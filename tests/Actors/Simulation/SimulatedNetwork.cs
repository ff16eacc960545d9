using System.Net;
using Akka.Actor.Setup;
using Dft.Actors.Hosting;

namespace Dft.Tests.Actors.Simulation;

/// <summary>How a simulated process reaches the others. It opens no socket, and never gives up.</summary>
internal sealed record SimulatedNetwork : Network
{
    private static int lastPort = 10_000;

    private readonly SimulatedProcess process;

    public SimulatedNetwork(SimulatedProcess process, ImmutableArray<IPEndPoint> coordinators)
        : base(coordinators, Credentials: null, Deadline: TimeSpan.MaxValue)
    {
        this.process = process;
        Clock = process.Clock;
    }

    public override TransportSettings Transport(IPEndPoint local)
    {
        int port = local.Port == AnyPort ? 10_000 + Interlocked.Increment(ref lastPort) % 50_000 : local.Port;
        return new TransportSettings(AkkaParts.For(process, port), ActorSystemSetup.Empty);
    }

    public override Task<IPEndPoint?> TryReach(IPEndPoint coordinator, CancellationToken interrupted)
    {
        bool answers =
            process.Wire.Find(process.Host, $"{coordinator.Address}", coordinator.Port) is not null;
        return Task.FromResult(answers ? new IPEndPoint(IPAddress.Parse(process.Host), AnyPort) : null);
    }
}
