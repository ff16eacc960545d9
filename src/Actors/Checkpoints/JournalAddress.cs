namespace Dft.Actors.Checkpoints;

/// <summary>
/// A place in the journal's tree: a position in the job's first strand, then one in the strand that branched
/// off there, and so on. The elements of a batch are numbered within the batch's position.
/// </summary>
internal readonly record struct JournalAddress(ImmutableArray<int> Positions)
{
    public static JournalAddress Root { get; } = new([]);

    /// <summary>A file of format 1 had one list of answers for the whole job. They are kept here.</summary>
    public static JournalAddress Format1Answers { get; } = Root.At(-3);

    /// <summary>Negative positions come before a strand's first, so they outlast its answers.</summary>
    public JournalAddress RestartPoint => At(-1);

    public JournalAddress InheritedRestartPoint => At(-2);

    public JournalAddress Parent => new(Positions[..^1]);

    public int Last => Positions[^1];

    public JournalAddress At(int position) => new(Positions.Add(position));

    public override string ToString() => string.Join('.', Positions);
}
