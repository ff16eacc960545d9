namespace Dft.Numerics.Workflows;

/// <summary>
/// One sequence of requests to the workers, each made after the one before is answered. A job is a tree of
/// strands, which run side by side. A checkpoint holds each strand's answers in order, and a resumed run gets
/// them back by making the same requests. So that they do not pile up, a loop replaces its answers by its
/// state from time to time, and a finished strand by its result.
/// </summary>
internal interface IStrand : IWorkers
{
    /// <summary>Whether the checkpoint holds answers that have not been asked for again yet.</summary>
    bool IsReplaying { get; }

    /// <summary>
    /// The last <see cref="KeepRestartPoint"/> of a build whose answers were of no use to this one, if any.
    /// </summary>
    SavedState? InheritedRestartPoint { get; }

    /// <summary>Starts another strand. Every run of a job must start them in the same order.</summary>
    IStrand Branch();

    /// <summary>What a strand of this kind has passed to <see cref="Finish"/>, if one has.</summary>
    SavedState? Result(string kind);

    /// <summary>Replaces all that the strand and its branches have stored by their result.</summary>
    void Finish(SavedState result);

    /// <summary>Marks the start of a loop.</summary>
    /// <param name="kind">The <see cref="SavedState.Kind"/> of the loop's state.</param>
    /// <param name="context">Numbers that a stored state must have been saved with, to be used.</param>
    IBookmark Bookmark(string kind, IEnumerable<double> context);

    /// <summary>Stores what any method could go on from, in place of the last such.</summary>
    void KeepRestartPoint(SavedState point);

    void DiscardInheritedRestartPoint();

    /// <summary>Completes once the workers have use for more than this many strands at a time.</summary>
    Task WhenWorkersCanServeMoreThan(int strands);
}

/// <summary>The place in a strand at which a loop began.</summary>
internal interface IBookmark
{
    /// <summary>The state to go on from, if the checkpoint has one.</summary>
    SavedState? Stored { get; }

    /// <summary>
    /// Whether so many answers have come since the last state that another is worth saving.
    /// </summary>
    bool IsSaveDue { get; }

    /// <summary>Replaces all that the strand has stored since the bookmark.</summary>
    void Save(SavedState state);
}
