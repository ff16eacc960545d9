using Akka.Actor;
using Akka.Configuration;
using Akka.Remote.Transport;

namespace Dft.Actors.Hosting;

/// <summary>The transport of a one-node cluster. It gives the node an address and opens no port, so a run alone needs no network.</summary>
internal sealed class SolitaryTransport : Transport
{
    public SolitaryTransport(ActorSystem system, Config config) => (System, Config, SchemeIdentifier, MaximumPayloadBytes) = (system, config, "alone", 1);

    public static Config Settings { get; } = ConfigurationFactory.ParseString($$"""
        akka.remote {
          enabled-transports = ["akka.remote.alone"]
          alone.transport-class = "{{typeof(SolitaryTransport).AssemblyQualifiedName}}"
          alone.applied-adapters = []
        }
        """);

    public override Task<(Address, TaskCompletionSource<IAssociationEventListener>)> Listen() =>
        Task.FromResult((new Address(SchemeIdentifier, System.Name, "localhost", 1), new TaskCompletionSource<IAssociationEventListener>()));

    public override bool IsResponsibleFor(Address remote) => true;

    public override Task<AssociationHandle> Associate(Address remoteAddress) =>
        Task.FromException<AssociationHandle>(new InvalidAssociationException("This run takes no workers."));

    public override Task<bool> Shutdown() => Task.FromResult(true);
}
