using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Remote.Serialization;
using Akka.Serialization;

namespace Dft.Actors.Protocol;

/// <summary>
/// Akka's serializer of miscellaneous messages, restricted to those that a cluster needs. The others carry
/// exceptions and routers by the name of their type.
/// </summary>
internal sealed class GuardedMiscSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private static readonly string[] AllowedManifests =
    [
        "ID", // Identify
        "AID", // ActorIdentity, the reply to it
        "AR", // An actor's reference
        "RWHB", // The remote watcher's heartbeat
        "RWHR", // The reply to it
    ];

    private readonly MiscMessageSerializer inner = new(system);

    /// <summary>The identifier of the serializer that this replaces.</summary>
    public override int Identifier => 16;

    public override string Manifest(object o) => inner.Manifest(o);

    public override byte[] ToBinary(object obj) => inner.ToBinary(obj);

    public override object FromBinary(byte[] bytes, string manifest)
    {
        if (!AllowedManifests.Contains(manifest))
            throw new SerializationException($"Messages of the kind {manifest} are not read.");
        return inner.FromBinary(bytes, manifest);
    }
}
