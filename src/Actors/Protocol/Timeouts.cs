namespace Dft.Actors.Protocol;

/// <summary>
/// The protocol's times. Those by which Akka finds and removes a lost node are in node.conf.
/// </summary>
internal static class Timeouts
{
    /// <summary>How often a node sends a <see cref="Heartbeat"/>.</summary>
    public static readonly TimeSpan HeartbeatInterval = TimeSpan.FromMilliseconds(500);

    /// <summary>
    /// The time allowed for a message to arrive. If a node's heartbeat does not list an order that is older
    /// than this, then the order was lost, or its result was.
    /// </summary>
    public static readonly TimeSpan Delivery = TimeSpan.FromSeconds(2);

    /// <summary>
    /// A node that is silent for this long gets no orders, and others repeat those that it has.
    /// </summary>
    public static readonly TimeSpan NodeSilence = TimeSpan.FromSeconds(3);

    /// <summary>A node that has not been admitted after this long starts again.</summary>
    public static readonly TimeSpan Admission = TimeSpan.FromSeconds(8);

    /// <summary>
    /// An admitted node starts again after this long without a coordinator. It is longer than a standby takes
    /// to take over. Without a standby, the split-brain resolver ends the node's wait sooner.
    /// </summary>
    public static readonly TimeSpan CoordinatorSilence = TimeSpan.FromSeconds(20);

    /// <summary>
    /// If every order is lost for this long, the shards have no coordinator, and the cluster is formed again.
    /// A node of an earlier cluster can cause that: it asks this address to hand Akka's singletons over to
    /// it, and Akka obeys.
    /// </summary>
    public static readonly TimeSpan Stall = TimeSpan.FromSeconds(20);

    /// <summary>
    /// A task that has failed on every node waits this long for another, before a second try.
    /// </summary>
    public static readonly TimeSpan WaitForAnotherNode = TimeSpan.FromSeconds(30);
}
