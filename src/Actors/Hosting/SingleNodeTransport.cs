using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Remote.Transport;

namespace Dft.Actors.Hosting;

/// <summary>
/// The transport of a one-node cluster. It gives the node an address and opens no port, so a run on one
/// machine needs no network.
/// </summary>
internal sealed class SingleNodeTransport : Transport
{
    public SingleNodeTransport(ActorSystem system, Config config)
    {
        System = system;
        Config = config;
        SchemeIdentifier = "inproc";
        MaximumPayloadBytes = 1;
    }

    public static TransportSettings Settings { get; } = CreateSettings();

    public override Task<(Address, TaskCompletionSource<IAssociationEventListener>)> Listen()
    {
        var address = new Address(SchemeIdentifier, System.Name, "localhost", port: 1);
        return Task.FromResult((address, new TaskCompletionSource<IAssociationEventListener>()));
    }

    public override bool IsResponsibleFor(Address remote) => true;

    public override Task<AssociationHandle> Associate(Address remoteAddress) =>
        Task.FromException<AssociationHandle>(new InvalidAssociationException("This run takes no workers."));

    public override Task<bool> Shutdown() => Task.FromResult(true);

    private static TransportSettings CreateSettings()
    {
        string hocon = $$"""
            akka.remote {
              enabled-transports = ["akka.remote.inproc"]
              inproc.transport-class = "{{typeof(SingleNodeTransport).AssemblyQualifiedName}}"
              inproc.applied-adapters = []
            }
            akka.cluster.downing-provider-class = ""
            """;
        return new TransportSettings(ConfigurationFactory.ParseString(hocon), ActorSystemSetup.Empty);
    }
}
