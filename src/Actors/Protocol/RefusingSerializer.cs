using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;

namespace Dft.Actors.Protocol;

/// <summary>
/// Reads and writes nothing. In node.conf it replaces each of Akka's serializers that would build whatever
/// type a peer names.
/// </summary>
internal sealed class RefusingSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    /// <summary>Akka calls this constructor for a serializer that has settings.</summary>
    public RefusingSerializer(ExtendedActorSystem system, Config settings)
        : this(system) { }

    /// <summary>The identifier of Akka's JSON serializer.</summary>
    public override int Identifier => 1;

    public override string Manifest(object o) => "";

    public override byte[] ToBinary(object obj)
    {
        throw new SerializationException($"{obj.GetType().Name} has no wire form.");
    }

    public override object FromBinary(byte[] bytes, string manifest)
    {
        throw new SerializationException(
            "Only the Protobuf messages of qcdft and of Akka's cluster are read."
        );
    }
}
