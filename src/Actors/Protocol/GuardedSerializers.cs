using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Dispatch.SysMsg;
using Akka.Remote.Serialization;
using Akka.Serialization;

namespace Dft.Actors.Protocol;

/// <summary>Stands in for each of Akka's serializers that would build whatever type a peer names.</summary>
internal sealed class RefusingSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    /// <summary>Akka calls this one for a serializer that has settings.</summary>
    public RefusingSerializer(ExtendedActorSystem system, Akka.Configuration.Config settings)
        : this(system)
    {
    }

    /// <summary>That of Akka's JSON serializer.</summary>
    public override int Identifier => 1;

    public override string Manifest(object o) => "";

    public override byte[] ToBinary(object obj) => throw new SerializationException($"{obj.GetType().Name} has no wire form.");

    public override object FromBinary(byte[] bytes, string manifest) => throw new SerializationException("Only the Protobuf messages of qcdft and of Akka's cluster are read.");
}

/// <summary>Akka's serializer of odds and ends, kept to the messages that a cluster needs. The others carry exceptions and routers by type name.</summary>
internal sealed class GuardedMiscSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    /// <summary>Identify and its answer, an actor's reference, and the remote watcher's heartbeat and its answer.</summary>
    private static readonly string[] Allowed = ["ID", "AID", "AR", "RWHB", "RWHR"];

    private readonly MiscMessageSerializer inner = new(system);

    public override int Identifier => 16;

    public override string Manifest(object o) => inner.Manifest(o);

    public override byte[] ToBinary(object obj) => inner.ToBinary(obj);

    public override object FromBinary(byte[] bytes, string manifest) =>
        Allowed.Contains(manifest) ? inner.FromBinary(bytes, manifest) : throw new SerializationException($"Messages of the kind {manifest} are not read.");
}

/// <summary>Akka's serializer of system messages, kept to those of watching. The others carry exceptions by type name.</summary>
internal sealed class GuardedSystemSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private static readonly Type[] Allowed = [typeof(Watch), typeof(Unwatch), typeof(DeathWatchNotification)];

    private readonly SystemMessageSerializer inner = new(system);

    public override int Identifier => 22;

    public override string Manifest(object o) => o.GetType().Name;

    public override byte[] ToBinary(object obj) => inner.ToBinary(obj);

    public override object FromBinary(byte[] bytes, string manifest) =>
        inner.FromBinary(bytes, Array.Find(Allowed, type => type.Name == manifest) ?? throw new SerializationException($"Messages of the kind {manifest} are not read."));
}
