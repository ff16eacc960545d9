using System.Diagnostics;
using Dft.Actors.Checkpoints;
using Dft.Actors.Protocol;

namespace Dft.Actors.Workers;

/// <summary>
/// The state of a node's connection to the coordinator. The <see cref="NodeManager"/> updates it, and the
/// code that hosts the actor system reads it from another thread.
/// </summary>
/// <param name="isVoter">Whether the node counts towards the coordinator's majority.</param>
/// <param name="replica">A standby's copy of the journal, which the coordinator fills.</param>
internal sealed class CoordinatorLink(bool isVoter, Journal? replica)
{
    private readonly TaskCompletionSource<Disconnect> disconnected = new(
        TaskCreationOptions.RunContinuationsAsynchronously
    );

    /// <summary>When the last acknowledgement arrived, by this node's clock.</summary>
    private long lastAckReceived = Stopwatch.GetTimestamp();

    /// <summary>The latest time in any acknowledgement, by the coordinator's clock.</summary>
    private long coordinatorTimestamp = Registration.NoTimestamp;

    public bool WasAdmitted => Volatile.Read(ref coordinatorTimestamp) >= 0;

    /// <summary>The time since the coordinator last replied, or since the node started.</summary>
    public TimeSpan Silence => Stopwatch.GetElapsedTime(Volatile.Read(ref lastAckReceived));

    /// <summary>Completes when the node is told to stop. Fails if the replica cannot be saved.</summary>
    public Task<Disconnect> Disconnected => disconnected.Task;

    public Registration CurrentRegistration()
    {
        long? vote = isVoter ? coordinatorTimestamp : null;
        return new Registration(BuildIdentity.Current, vote, replica?.JobId, replica?.Entries.Count ?? 0);
    }

    public void OnHeartbeatAck(HeartbeatAck ack)
    {
        Volatile.Write(ref lastAckReceived, Stopwatch.GetTimestamp());
        Volatile.Write(ref coordinatorTimestamp, Math.Max(coordinatorTimestamp, ack.Timestamp));

        // A late or repeated acknowledgement carries entries that the replica has already.
        if (replica is null || ack.Entries.IsEmpty || ack.FirstEntry != replica.Entries.Count)
            return;
        try
        {
            replica.Record(ack.FirstEntry, ack.Entries);
        }
        catch (IOException error)
        {
            disconnected.TrySetException(error);
        }
    }

    public void OnDisconnect(Disconnect disconnect) => disconnected.TrySetResult(disconnect);
}
