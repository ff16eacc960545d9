using System.Security.Cryptography;
using System.Text;

namespace Dft.Actors.Checkpoints;

/// <summary>
/// Every answer that the entities have given a run, in order. A study is a deterministic function of those, so they are its whole
/// state: the mixer's history, the relaxation's and the sharing of solves all come back when the study is replayed over them.
/// </summary>
internal sealed class Journal(IReadOnlyDictionary<string, string> fingerprint, IEnumerable<Wire.JournalEntry> stored, CheckpointFile? file)
{
    private readonly Lock gate = new();
    private volatile ImmutableList<Wire.JournalEntry> entries = [.. stored];

    public ImmutableList<Wire.JournalEntry> Entries => entries;

    /// <summary>Names the job, so that a standby is given only its own job's journal.</summary>
    public string Job { get; } = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join(';', fingerprint.OrderBy(part => part.Key, StringComparer.Ordinal)))));

    /// <summary>One that is kept in memory only.</summary>
    public static Journal Unsaved() => new(ImmutableDictionary<string, string>.Empty, [], null);

    /// <summary>Puts entries from a position on, in place of any that were there, and saves the journal.</summary>
    public void Record(int position, IEnumerable<Wire.JournalEntry> answers)
    {
        lock (gate)
        {
            if (position > entries.Count) return;
            entries = entries.GetRange(0, position).AddRange(answers);
            file?.Write(new() { Fingerprint = { fingerprint.ToDictionary() }, Entries = { entries } });
        }
    }
}
