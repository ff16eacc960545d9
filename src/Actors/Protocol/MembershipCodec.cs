using Dft.Numerics;

namespace Dft.Actors.Protocol;

/// <summary>Encodes and decodes the messages by which nodes join, stay in and leave a run.</summary>
internal static class MembershipCodec
{
    public static Wire.Heartbeat Encode(Heartbeat heartbeat)
    {
        Registration registration = heartbeat.Registration;
        var wire = new Wire.Heartbeat
        {
            Node = heartbeat.Node,
            Build = registration.Build,
            Threads = heartbeat.Threads,
            VectorBits = heartbeat.VectorBits,
            PendingOrders = { heartbeat.PendingOrders.Select(CommonCodec.Encode) },
            JournalLength = registration.JournalLength,
        };
        if (registration.Vote is { } vote)
            wire.Vote = vote;
        if (registration.StandbyJob is { } job)
            wire.StandbyJob = job;
        return wire;
    }

    public static Heartbeat Decode(Wire.Heartbeat wire)
    {
        long? vote = wire.HasVote ? wire.Vote : null;
        string? standbyJob = wire.HasStandbyJob ? wire.StandbyJob : null;
        return new Heartbeat(
            wire.Node,
            new Registration(wire.Build, vote, standbyJob, wire.JournalLength),
            Require.InRange(wire.Threads, 0, Limits.Threads),
            wire.VectorBits,
            [.. wire.PendingOrders.Select(CommonCodec.Decode)]
        );
    }

    public static Wire.HeartbeatAck Encode(HeartbeatAck ack)
    {
        return new Wire.HeartbeatAck
        {
            Timestamp = ack.Timestamp,
            FirstEntry = ack.FirstEntry,
            Entries = { ack.Entries },
        };
    }

    public static HeartbeatAck Decode(Wire.HeartbeatAck wire)
    {
        return new HeartbeatAck(wire.Timestamp, wire.FirstEntry, [.. wire.Entries]);
    }

    public static Wire.Disconnect Encode(Disconnect disconnect)
    {
        var wire = new Wire.Disconnect();
        if (disconnect.RefusalReason is { } reason)
            wire.RefusalReason = reason;
        return wire;
    }

    public static Disconnect Decode(Wire.Disconnect wire)
    {
        return wire.HasRefusalReason ? new Disconnect(wire.RefusalReason) : Disconnect.RunEnded;
    }
}
