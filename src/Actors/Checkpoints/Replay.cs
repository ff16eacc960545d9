using Dft.Numerics.Workflows;

namespace Dft.Actors.Checkpoints;

/// <summary>One term's use of the journal, which all its strands share.</summary>
internal sealed class Replay
{
    private readonly Journal journal;
    private readonly CancellationToken term;

    /// <summary>The signature of each answer from a file of format 1, by its position there.</summary>
    private readonly SortedDictionary<int, Wire.JournalEntry> format1Signatures = [];

    public Replay(Journal journal, ICluster cluster, Action<string> warn, CancellationToken term)
    {
        this.journal = journal;
        this.term = term;
        Cluster = cluster;
        Warn = warn;
        journal.BeginTerm(term);
        foreach (int position in PositionsIn(JournalAddress.Format1Answers))
        {
            Wire.JournalEntry answer = Read(JournalAddress.Format1Answers.At(position))!.Message;
            format1Signatures[position] = new Wire.JournalEntry { Signature = { answer.Signature } };
        }
    }

    public ICluster Cluster { get; }

    public Action<string> Warn { get; }

    public int BatchesPerState => journal.BatchesPerState;

    public bool HasFormat1Answers => format1Signatures.Count > 0;

    public IStrand FirstStrand() => new RecordedStrand(this, JournalAddress.Root);

    public Entry? Read(JournalAddress address) => journal.Read(address, term);

    public int[] PositionsIn(JournalAddress address) => journal.PositionsIn(address, term);

    public void Write(params IReadOnlyList<Change> changes) => journal.Write(changes, term);

    /// <summary>
    /// The first answer of format 1 with a signature, if any. That format had no strands, so its answers are
    /// found by their signatures alone. Several strands may ask for the same unit cell.
    /// </summary>
    public (JournalAddress Address, Entry Entry)? FindFormat1Answer(double[] signature)
    {
        foreach (var (position, known) in format1Signatures)
        {
            JournalAddress address = JournalAddress.Format1Answers.At(position);
            if (Signature.Match(known.Signature, signature) && Read(address) is { } entry)
                return (address, entry);
        }

        return null;
    }

    /// <summary>
    /// To be called when the workflow has ended. Samples of format 1 are removed as they are used.
    /// </summary>
    public void WarnOfUnusedFormat1Answers()
    {
        JournalAddress answers = JournalAddress.Format1Answers;
        int unused = PositionsIn(answers)
            .Count(position => Read(answers.At(position))!.Message.Samples is not null);
        if (unused > 0)
            Warn(
                $"this build of qcdft had no use for {unused} of the checkpoint's answers; "
                    + "that work was computed again"
            );
    }
}
