using System.Security.Cryptography;
using System.Text;

namespace Dft.Actors.Checkpoints;

/// <summary>
/// Every result that the entities have given a run, in order. A workflow is a deterministic function of those
/// results, so they are its whole state. The mixer's history, the relaxation's history and the sharing of
/// solves all come back when the workflow is replayed over them.
/// </summary>
/// <param name="fingerprint">The job's settings, by which a checkpoint is known to be this job's.</param>
/// <param name="stored">The entries of an earlier run of the job.</param>
/// <param name="file">Where to save the journal, or null to keep it in memory only.</param>
internal sealed class Journal(
    IReadOnlyDictionary<string, string> fingerprint,
    IEnumerable<Wire.JournalEntry> stored,
    CheckpointFile? file
)
{
    private readonly Lock writeLock = new();
    private volatile ImmutableList<Wire.JournalEntry> entries = [.. stored];

    public ImmutableList<Wire.JournalEntry> Entries => entries;

    /// <summary>Names the job, so that a standby is given only its own job's journal.</summary>
    public string JobId { get; } = Hash(fingerprint);

    /// <summary>An empty journal that is never saved.</summary>
    public static Journal InMemory() => new(ImmutableDictionary<string, string>.Empty, [], file: null);

    /// <summary>
    /// Replaces the entries from a position on, and saves the journal. A position past the end is ignored,
    /// because a journal has no gaps.
    /// </summary>
    public void Record(int position, IEnumerable<Wire.JournalEntry> newEntries)
    {
        lock (writeLock)
        {
            if (position > entries.Count)
                return;
            entries = entries.GetRange(0, position).AddRange(newEntries);
            file?.Write(ToCheckpoint());
        }
    }

    private static string Hash(IReadOnlyDictionary<string, string> fingerprint)
    {
        var settings = fingerprint.OrderBy(setting => setting.Key, StringComparer.Ordinal);
        byte[] text = Encoding.UTF8.GetBytes(string.Join(';', settings));
        return Convert.ToHexStringLower(SHA256.HashData(text));
    }

    private Wire.Checkpoint ToCheckpoint()
    {
        return new Wire.Checkpoint { Fingerprint = { fingerprint.ToDictionary() }, Entries = { entries } };
    }
}
