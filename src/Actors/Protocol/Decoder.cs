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
            Kind.HeartbeatAck => MembershipCodec.DecodeAck(envelope.HeartbeatAck),
            Kind.Disconnect => MembershipCodec.Decode(envelope.Disconnect),
            Kind.NodeNotice => new NodeNotice(envelope.NodeNotice),
            Kind.StatusRequest => new StatusRequest(),
            Kind.RunStatus => StatusCodec.Decode(envelope.RunStatus),
            Kind.BrickRequest => PotentialCodec.DecodeRequest(envelope.BrickRequest),
            Kind.Brick => PotentialCodec.Decode(envelope.Brick),
            Kind.BatchProjectors => PotentialCodec.Decode(envelope.BatchProjectors),
            Kind.SamplingOrder => OrderCodec.Decode(envelope.SamplingOrder),
            Kind.ElementOrder => OrderCodec.Decode(envelope.ElementOrder),
            Kind.CancelOrder => new CancelOrder(CommonCodec.Decode(envelope.CancelOrder)),
            Kind.ColumnOrder => ColumnCodec.Decode(envelope.ColumnOrder),
            Kind.ColumnDone => ColumnCodec.Decode(envelope.ColumnDone),
            Kind.SamplingDone => ResultCodec.Decode(envelope.SamplingDone),
            Kind.ElementDone => ResultCodec.Decode(envelope.ElementDone),
            Kind.WorkRefused => ResultCodec.DecodeWorkRefused(envelope.WorkRefused),
            Kind.WorkFailed => ResultCodec.DecodeWorkFailed(envelope.WorkFailed),
            Kind.ElementProgress => ResultCodec.Decode(envelope.ElementProgress),
            Kind.ShardHomeRequest => PlacementCodec.DecodeHomeRequest(envelope.ShardHomeRequest),
            Kind.ShardHomeReply => PlacementCodec.DecodeHomeReply(envelope.ShardHomeReply),
            Kind.RebalanceRequest => PlacementCodec.DecodeRebalanceRequest(envelope.RebalanceRequest),
            Kind.RebalanceReply => PlacementCodec.DecodeRebalanceReply(envelope.RebalanceReply),
            Kind.CheckpointRequest => CheckpointCodec.Decode(envelope.CheckpointRequest),
            Kind.CheckpointPiece => CheckpointCodec.Decode(envelope.CheckpointPiece),
            _ => throw new InvalidDataException("The message is of no known kind."),
        };
    }
}
