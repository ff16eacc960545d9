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
