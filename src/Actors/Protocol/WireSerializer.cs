using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using Google.Protobuf;

namespace Dft.Actors.Protocol;

/// <summary>Akka's serializer for every <see cref="IMessage"/>. It writes a Protobuf envelope.</summary>
internal sealed class WireSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private const string ProtocolVersion = "1";

    /// <summary>Akka sends this number with each message, to name the serializer that reads it.</summary>
    public override int Identifier => 7101;

    public override string Manifest(object o) => ProtocolVersion;

    public override byte[] ToBinary(object obj) => Encoder.Encode((IMessage)obj).ToByteArray();

    public override object FromBinary(byte[] bytes, string manifest)
    {
        try
        {
            if (manifest != ProtocolVersion)
                throw new InvalidDataException("The protocol's version is unknown.");
            return Decoder.Decode(Wire.Envelope.Parser.ParseFrom(bytes));
        }
        catch (Exception error) when (error is InvalidDataException or InvalidProtocolBufferException)
        {
            // Akka drops the one message on this exception, and the whole connection on any other.
            throw new SerializationException(error.Message, error);
        }
    }
}
