namespace Dft.Actors.Protocol;

/// <summary>What the coordinator needs to know in order to admit a node.</summary>
/// <param name="Build">The node's <see cref="BuildIdentity"/>.</param>
/// <param name="IsVoter">Whether it has the role that the split-brain resolver counts.</param>
/// <param name="StandbyJob">From a standby, the job that it stands by for. Null from any other node.</param>
internal sealed record Registration(string Build, bool IsVoter, string? StandbyJob);

/// <summary>What a node can compute with.</summary>
/// <param name="Threads">How many it lends to the run. It may be zero.</param>
/// <param name="VectorBits">The width of its processor's vectors.</param>
/// <param name="MemoryBytes">The memory that its calculations may take together.</param>
internal sealed record Resources(int Threads, int VectorBits, double MemoryBytes);

/// <summary>Sent by every node, twice a second. The first one asks to join the run.</summary>
/// <param name="Node">The node's name.</param>
/// <param name="Registration">Its build, and its part as a voter or a standby.</param>
/// <param name="Resources">Its threads and memory.</param>
/// <param name="PendingOrders">The orders that it has received and not yet answered.</param>
internal sealed record Heartbeat(
    string Node,
    Registration Registration,
    Resources Resources,
    ImmutableArray<WorkTag> PendingOrders
) : IMessage;

/// <summary>The coordinator's reply to the heartbeat of a node that it admits.</summary>
/// <param name="NextBatch">The one that has not begun yet.</param>
/// <param name="OpenBatches">The numbers of the earlier ones that are not over.</param>
internal sealed record HeartbeatAck(BatchId NextBatch, ImmutableArray<int> OpenBatches) : IMessage
{
    /// <summary>It holds however late the message arrives, as long as the coordinator is the same.</summary>
    public bool IsOver(BatchId batch) =>
        batch.Run != NextBatch.Run
        || (batch.Number < NextBatch.Number && !OpenBatches.Contains(batch.Number));
}

/// <summary>Why a node's membership of a cluster ends.</summary>
internal enum DisconnectCause
{
    RunEnded,

    /// <summary>The run does not want the node. It must not try again.</summary>
    Refused,

    /// <summary>The run has no vote, so the node must join again without a voter's role.</summary>
    NoVote,

    /// <summary>The node has lost the coordinator, and may try again.</summary>
    Lost,
}

/// <summary>Ends a node's membership. The reason is for its user.</summary>
internal sealed record Disconnect(DisconnectCause Cause, string Reason = "") : IMessage;

/// <summary>Something that the coordinator has to tell the user of a node.</summary>
internal sealed record NodeNotice(string Text) : IMessage;
