using Kind = Dft.Actors.Wire.Envelope.MessageOneofCase;

namespace Dft.Actors.Protocol;

/// <summary>
/// Takes a message out of its Protobuf envelope. The codecs check every number that will size an array
/// against the <see cref="Numerics.Limits"/>, before the array is made.
/// </summary>
internal static class Decoder
{
    /// <exception cref="InvalidDataException">The message is malformed, or too large.</exception>
    public static IMessage Decode(Wire.Envelope envelope)
    {
        return envelope.MessageCase switch
        {
            Kind.Heartbeat => MembershipCodec.Decode(envelope.Heartbeat),
            Kind.HeartbeatAck => MembershipCodec.Decode(envelope.HeartbeatAck),
            Kind.Disconnect => MembershipCodec.Decode(envelope.Disconnect),
            Kind.NodeLeaving => new NodeLeaving(envelope.NodeLeaving),
            Kind.StatusRequest => new StatusRequest(),
            Kind.RunStatus => StatusCodec.Decode(envelope.RunStatus),
            Kind.Brick => PotentialCodec.Decode(envelope.Brick),
            Kind.BatchProjectors => PotentialCodec.Decode(envelope.BatchProjectors),
            Kind.BlockOrder => OrderCodec.Decode(envelope.BlockOrder),
            Kind.ElementOrder => OrderCodec.Decode(envelope.ElementOrder),
            Kind.BlockDone => ResultCodec.Decode(envelope.BlockDone),
            Kind.ElementDone => ResultCodec.Decode(envelope.ElementDone),
            Kind.BricksMissing => ResultCodec.DecodeBricksMissing(envelope.BricksMissing),
            Kind.WorkFailed => ResultCodec.DecodeWorkFailed(envelope.WorkFailed),
            Kind.ElementProgress => ResultCodec.Decode(envelope.ElementProgress),
            _ => throw new InvalidDataException("The message is of no known kind."),
        };
    }
}
