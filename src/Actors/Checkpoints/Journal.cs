using System.Security.Cryptography;
using System.Text;
using Dft.Actors.Protocol;

namespace Dft.Actors.Checkpoints;

/// <summary>
/// What a run has stored of itself, as a tree of entries in its checkpoint file. It has one writer at a time:
/// the workflow while this process coordinates, which is called a term, and otherwise the copy that a standby
/// receives. Any thread may use it.
/// </summary>
/// <param name="paths">The run's files.</param>
/// <param name="fingerprint">The job's settings, by which a checkpoint is known to be this job's.</param>
/// <param name="stored">The checkpoint to go on from, if there is one.</param>
internal sealed class Journal(
    CheckpointPaths paths,
    IReadOnlyDictionary<string, string> fingerprint,
    StoredCheckpoint? stored
)
{
    /// <summary>A standby is sent the file in pieces of this size, which is far under a frame's.</summary>
    private const int PieceBytes = 1 << 20;

    private readonly Lock gate = new();
    private CheckpointFile file = stored?.Adopt() ?? new CheckpointFile(paths, fingerprint);
    private CancellationToken currentTerm = new(canceled: true);

    /// <summary>Drawn at each term, since two coordinators' files may differ after any byte.</summary>
    private long termId;

    /// <summary>Whether a standby's copy has changed the file since it was last read.</summary>
    private bool isStale;

    private IOException? failure;

    /// <summary>Names the job, so that a standby is given only its own job's journal.</summary>
    public string JobId { get; } = Hash(fingerprint);

    /// <summary>A loop replaces its answers by its state once it has had this many batches of them.</summary>
    public int BatchesPerState { get; init; } = 32;

    public CheckpointPaths Paths => paths;

    /// <inheritdoc cref="CheckpointFile.Serial"/>
    public long Serial => Locked(() => file.Serial);

    /// <summary>Whether there is a checkpoint on the disk. It waits for a write that is under way.</summary>
    public bool IsSaved => Locked(() => paths.AnyExists);

    /// <summary>Gives the journal to a workflow, until a token is cancelled.</summary>
    public void BeginTerm(CancellationToken term)
    {
        lock (gate)
        {
            term.ThrowIfCancellationRequested();
            currentTerm = term;
            termId = Random.Shared.NextInt64();
            if (isStale)
                file = CheckpointFile.Scan(paths.Newest, paths)
                    ?? new CheckpointFile(paths, file.Fingerprint);
            isStale = false;
        }
    }

    public Entry? Read(JournalAddress address, CancellationToken term) =>
        InTerm(() => file.Read(address), term);

    /// <inheritdoc cref="JournalIndex.PositionsIn"/>
    public int[] PositionsIn(JournalAddress address, CancellationToken term) =>
        InTerm(() => file.PositionsIn(address), term);

    /// <summary>Makes changes, and returns once they are on the disk.</summary>
    public void Write(IReadOnlyList<Change> changes, CancellationToken term)
    {
        lock (gate)
        {
            RequireSound(term);
            try
            {
                file.Write(changes);
            }
            catch (IOException error)
            {
                failure = error;
                throw;
            }
        }
    }

    /// <summary>What a standby needs next, or null if this process has no journal to give.</summary>
    public CheckpointPiece? PieceFor(CheckpointRequest request)
    {
        lock (gate)
        {
            if (currentTerm.IsCancellationRequested || failure is not null || file.Length == 0)
                return null;

            long generation = termId + file.Compactions;
            long start = request.Generation == generation ? request.BytesHeld : 0;
            byte[] bytes = file.ReadBytes(start, PieceBytes);
            return new CheckpointPiece(generation, start, [.. bytes], file.Length, file.Serial);
        }
    }

    /// <summary>
    /// Lets a standby's copy change the files, unless this process has begun to coordinate.
    /// </summary>
    public bool TryChangeAsStandby(Action change)
    {
        lock (gate)
        {
            if (!currentTerm.IsCancellationRequested)
                return false;

            isStale = true;
            change();
            return true;
        }
    }

    private static string Hash(IReadOnlyDictionary<string, string> fingerprint)
    {
        var settings = fingerprint.OrderBy(setting => setting.Key, StringComparer.Ordinal);
        byte[] text = Encoding.UTF8.GetBytes(string.Join(';', settings));
        return Convert.ToHexStringLower(SHA256.HashData(text));
    }

    private T Locked<T>(Func<T> read)
    {
        lock (gate)
            return read();
    }

    private T InTerm<T>(Func<T> read, CancellationToken term)
    {
        lock (gate)
        {
            RequireSound(term);
            return read();
        }
    }

    private void RequireSound(CancellationToken term)
    {
        term.ThrowIfCancellationRequested();
        if (failure is not null)
            throw new IOException(failure.Message, failure);
    }
}
