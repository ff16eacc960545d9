namespace Dft.Actors.Protocol;

/// <summary>What the coordinator needs to know in order to admit a node.</summary>
/// <param name="Build">The node's <see cref="BuildIdentity"/>.</param>
/// <param name="Vote">
/// From a voter, the timestamp of the latest <see cref="HeartbeatAck"/> that it received, or
/// <see cref="NoTimestamp"/> before the first. Null from any other node.
/// </param>
/// <param name="StandbyJob">From a standby, the job that it stands by for. Null from any other node.</param>
/// <param name="JournalLength">How many entries of that job's journal it has.</param>
internal sealed record Registration(string Build, long? Vote, string? StandbyJob, int JournalLength)
{
    public const long NoTimestamp = -1;
}

/// <summary>Sent by every node, twice a second. The first one asks to join the run.</summary>
/// <param name="Node">The node's name.</param>
/// <param name="Registration">Its build, and its part as a voter or a standby.</param>
/// <param name="Threads">How many threads it computes on.</param>
/// <param name="VectorBits">The width of its processor's vectors.</param>
/// <param name="PendingOrders">The orders that it has received and not yet answered.</param>
internal sealed record Heartbeat(
    string Node,
    Registration Registration,
    int Threads,
    int VectorBits,
    ImmutableArray<WorkTag> PendingOrders
) : IMessage;

/// <summary>The coordinator's reply to the heartbeat of a node that it admits.</summary>
/// <param name="Timestamp">The coordinator's clock, in ticks. A voter echoes it as its vote.</param>
/// <param name="FirstEntry">The position in the journal of the first of the entries.</param>
/// <param name="Entries">For a standby, the next entries of the journal that it lacks.</param>
internal sealed record HeartbeatAck(long Timestamp, int FirstEntry, ImmutableArray<Wire.JournalEntry> Entries)
    : IMessage;

/// <summary>The coordinator tells a node to stop.</summary>
/// <param name="RefusalReason">Why the node is not admitted, or null if the run has ended.</param>
internal sealed record Disconnect(string? RefusalReason) : IMessage
{
    public static Disconnect RunEnded { get; } = new(RefusalReason: null);
}

/// <summary>The node is leaving, and will answer none of its orders.</summary>
internal sealed record NodeLeaving(string Node) : IMessage;
