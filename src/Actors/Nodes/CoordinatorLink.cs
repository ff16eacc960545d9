using System.Diagnostics;
using Dft.Actors.Checkpoints;
using Dft.Actors.Protocol;

namespace Dft.Actors.Nodes;

/// <summary>What a node knows of its standing with the coordinator. The foreman keeps it, and the process watches it.</summary>
/// <param name="voter">Whether the node's presence counts towards the coordinator's majority.</param>
/// <param name="replica">A standby's copy of the journal, which the coordinator fills.</param>
internal sealed class CoordinatorLink(bool voter, Journal? replica)
{
    private readonly TaskCompletionSource<Dismissal> dismissal = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long lastHeard = Stopwatch.GetTimestamp();
    private long stamp = -1;

    public bool WasWelcomed => Volatile.Read(ref stamp) >= 0;

    /// <summary>Since the coordinator last answered, or since the node started.</summary>
    public TimeSpan Silence => Stopwatch.GetElapsedTime(Volatile.Read(ref lastHeard));

    public Task<Dismissal> Dismissal => dismissal.Task;

    public Standing Standing => new(Build.Identity, voter ? stamp : null, replica?.Job, replica?.Entries.Count ?? 0);

    public void Hear(Welcome welcome)
    {
        Volatile.Write(ref lastHeard, Stopwatch.GetTimestamp());
        Volatile.Write(ref stamp, Math.Max(stamp, welcome.Stamp));
        try
        {
            if (!welcome.Entries.IsEmpty && welcome.FirstEntry == replica?.Entries.Count) replica.Record(welcome.FirstEntry, welcome.Entries);
        }
        catch (IOException error)
        {
            dismissal.TrySetException(error);
        }
    }

    public void Hear(Dismissal word) => dismissal.TrySetResult(word);
}
