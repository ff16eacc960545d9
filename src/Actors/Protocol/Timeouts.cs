namespace Dft.Actors.Protocol;

/// <summary>The times by which the coordinator and the nodes detect each other's failures.</summary>
internal static class Timeouts
{
    /// <summary>How often a node sends a <see cref="Heartbeat"/>.</summary>
    public static readonly TimeSpan HeartbeatInterval = TimeSpan.FromMilliseconds(500);

    /// <summary>
    /// The time allowed for a message to arrive. If a node's heartbeat does not list an order that is older
    /// than this, then the order was lost, or its result was.
    /// </summary>
    public static readonly TimeSpan Delivery = TimeSpan.FromSeconds(2);

    /// <summary>The coordinator gives the orders of a node that is silent for this long to others.</summary>
    public static readonly TimeSpan NodeSilence = TimeSpan.FromSeconds(5);

    /// <summary>A vote counts for this long after the coordinator's timestamp that it echoes.</summary>
    public static readonly TimeSpan VoteLease = TimeSpan.FromSeconds(6);

    /// <summary>
    /// A node gives up a coordinator that is silent for this long. It must be longer than
    /// <see cref="VoteLease"/>, so that a vote has expired before the voter turns to the other coordinator.
    /// </summary>
    public static readonly TimeSpan CoordinatorSilence = TimeSpan.FromSeconds(8);
}
