using Dft.Numerics.Mechanics;

namespace Dft.Actors.Protocol;

/// <summary>
/// Puts a message into its Protobuf envelope, which is defined in wire.proto. <see cref="Decoder"/> gives
/// the same message back, to the bit.
/// </summary>
internal static class Encoder
{
    public static Wire.Envelope Encode(IMessage message)
    {
        return message switch
        {
            Heartbeat heartbeat => new() { Heartbeat = MembershipCodec.Encode(heartbeat) },
            HeartbeatAck ack => new() { HeartbeatAck = MembershipCodec.Encode(ack) },
            Disconnect disconnect => new() { Disconnect = MembershipCodec.Encode(disconnect) },
            NodeNotice notice => new() { NodeNotice = notice.Text },
            StatusRequest => new() { StatusRequest = true },
            RunStatus status => new() { RunStatus = StatusCodec.Encode(status) },
            BrickRequest request => new()
            {
                BrickRequest = CommonCodec.Encode(request.Batch, request.Bricks),
            },
            Brick brick => new() { Brick = PotentialCodec.Encode(brick) },
            BatchProjectors projectors => new() { BatchProjectors = PotentialCodec.Encode(projectors) },
            SamplingOrder order => new() { SamplingOrder = OrderCodec.Encode(order) },
            ElementOrder order => new() { ElementOrder = OrderCodec.Encode(order) },
            CancelOrder cancel => new() { CancelOrder = CommonCodec.Encode(cancel.Tag) },
            ColumnOrder order => new() { ColumnOrder = ColumnCodec.Encode(order) },
            ColumnDone done => new() { ColumnDone = ColumnCodec.Encode(done) },
            SamplingDone done => new() { SamplingDone = ResultCodec.Encode(done) },
            ElementDone done => new() { ElementDone = ResultCodec.Encode(done) },
            WorkRefused refused => new() { WorkRefused = ResultCodec.EncodeFailure(refused, refused.Reason) },
            WorkFailed failed => new() { WorkFailed = ResultCodec.EncodeFailure(failed, failed.Reason) },
            ElementProgress progress => new() { ElementProgress = ResultCodec.Encode(progress) },
            ShardHomeRequest request => new() { ShardHomeRequest = PlacementCodec.Encode(request) },
            ShardHomeReply reply => new() { ShardHomeReply = PlacementCodec.Encode(reply) },
            RebalanceRequest request => new() { RebalanceRequest = PlacementCodec.Encode(request) },
            RebalanceReply reply => new() { RebalanceReply = PlacementCodec.Encode(reply) },
            CheckpointRequest request => new() { CheckpointRequest = CheckpointCodec.Encode(request) },
            CheckpointPiece piece => new() { CheckpointPiece = CheckpointCodec.Encode(piece) },
            _ => throw new ArgumentException($"{message.GetType().Name} has no wire form.", nameof(message)),
        };
    }

    /// <summary>A problem by itself. Two problems are the same if these encodings are.</summary>
    public static Wire.ElementProblem Encode(ElementProblem problem) => ElementProblemCodec.Encode(problem);
}
