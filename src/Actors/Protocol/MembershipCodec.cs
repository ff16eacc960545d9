using Dft.Numerics;

namespace Dft.Actors.Protocol;

/// <summary>Encodes and decodes the messages by which nodes join, stay in and leave a run.</summary>
internal static class MembershipCodec
{
    public static Wire.Heartbeat Encode(Heartbeat heartbeat)
    {
        var (node, registration, resources, pendingOrders) = heartbeat;
        var wire = new Wire.Heartbeat
        {
            Node = node,
            Build = registration.Build,
            IsVoter = registration.IsVoter,
            Threads = resources.Threads,
            VectorBits = resources.VectorBits,
            MemoryBytes = resources.MemoryBytes,
            PendingOrders = { pendingOrders.Select(CommonCodec.Encode) },
        };
        if (registration.StandbyJob is { } job)
            wire.StandbyJob = job;
        return wire;
    }

    public static Heartbeat Decode(Wire.Heartbeat wire)
    {
        string? standbyJob = wire.HasStandbyJob ? wire.StandbyJob : null;
        return new Heartbeat(
            wire.Node,
            new Registration(wire.Build, wire.IsVoter, standbyJob),
            new Resources(
                Require.InRange(wire.Threads, 0, Limits.Threads),
                wire.VectorBits,
                wire.MemoryBytes
            ),
            [.. wire.PendingOrders.Select(CommonCodec.Decode)]
        );
    }

    public static Wire.BatchList Encode(HeartbeatAck ack) =>
        CommonCodec.Encode(ack.NextBatch, ack.OpenBatches);

    public static HeartbeatAck DecodeAck(Wire.BatchList wire) =>
        new(new BatchId(wire.Run, wire.Batch), [.. wire.Numbers]);

    public static Wire.Disconnect Encode(Disconnect disconnect) =>
        new() { Cause = (int)disconnect.Cause, Reason = disconnect.Reason };

    public static Disconnect Decode(Wire.Disconnect wire)
    {
        // The first release gives no cause, and has a reason only when it refuses a node.
        bool isRefusal = wire.Cause == 0 && wire.Reason.Length > 0;
        var cause = isRefusal ? DisconnectCause.Refused : Require.EnumMember<DisconnectCause>(wire.Cause);
        return new Disconnect(cause, wire.Reason);
    }
}
