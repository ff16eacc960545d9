using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using Google.Protobuf;

namespace Dft.Actors.Protocol;

/// <summary>Carries every <see cref="IMessage"/> as a Protobuf envelope.</summary>
internal sealed class WireSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private const string Version = "1";

    public override int Identifier => 7101;

    public override string Manifest(object o) => Version;

    public override byte[] ToBinary(object obj) => Encoder.Encode((IMessage)obj).ToByteArray();

    public override object FromBinary(byte[] bytes, string manifest)
    {
        try
        {
            return manifest == Version ? Decoder.Decode(Wire.Envelope.Parser.ParseFrom(bytes)) : throw new InvalidDataException("The protocol's version is unknown.");
        }
        catch (Exception error) when (error is InvalidDataException or InvalidProtocolBufferException)
        {
            // Akka drops the one message on this exception, and the whole connection on any other.
            throw new SerializationException(error.Message, error);
        }
    }
}

/// <summary>Stands in for Akka's serializers that would build whatever type a peer names.</summary>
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

    public override object FromBinary(byte[] bytes, string manifest) => throw new SerializationException("Only Protobuf messages are read.");
}
