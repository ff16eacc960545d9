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
        var envelope = new Wire.Envelope();
        switch (message)
        {
            case Heartbeat heartbeat:
                envelope.Heartbeat = MembershipCodec.Encode(heartbeat);
                break;
            case HeartbeatAck ack:
                envelope.HeartbeatAck = MembershipCodec.Encode(ack);
                break;
            case Disconnect disconnect:
                envelope.Disconnect = MembershipCodec.Encode(disconnect);
                break;
            case NodeLeaving leaving:
                envelope.NodeLeaving = leaving.Node;
                break;
            case StatusRequest:
                envelope.StatusRequest = true;
                break;
            case RunStatus status:
                envelope.RunStatus = StatusCodec.Encode(status);
                break;
            case Brick brick:
                envelope.Brick = PotentialCodec.Encode(brick);
                break;
            case BatchProjectors projectors:
                envelope.BatchProjectors = PotentialCodec.Encode(projectors);
                break;
            case BlockOrder order:
                envelope.BlockOrder = OrderCodec.Encode(order);
                break;
            case ElementOrder order:
                envelope.ElementOrder = OrderCodec.Encode(order);
                break;
            case BlockDone done:
                envelope.BlockDone = ResultCodec.Encode(done);
                break;
            case ElementDone done:
                envelope.ElementDone = ResultCodec.Encode(done);
                break;
            case BricksMissing missing:
                envelope.BricksMissing = ResultCodec.Encode(missing);
                break;
            case WorkFailed failed:
                envelope.WorkFailed = ResultCodec.Encode(failed);
                break;
            case ElementProgress progress:
                envelope.ElementProgress = ResultCodec.Encode(progress);
                break;
            default:
                throw new ArgumentException($"{message.GetType().Name} has no wire form.", nameof(message));
        }

        return envelope;
    }

    /// <summary>A problem by itself. Two problems are the same if these encodings are.</summary>
    public static Wire.ElementProblem Encode(ElementProblem problem) => ElementProblemCodec.Encode(problem);
}
