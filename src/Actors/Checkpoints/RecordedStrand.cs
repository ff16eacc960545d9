using Dft.Actors.Protocol;
using Dft.Numerics.LowRank;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Checkpoints;

/// <summary>
/// A strand with a checkpoint. Each batch, branch and state has the next position in it. A request is
/// answered from the journal if the entry at its position has its signature, and otherwise by the workers.
/// Every answer is recorded, a failed one too, and a position that is empty spoils none after it.
/// </summary>
internal sealed class RecordedStrand(Replay replay, JournalAddress address) : IStrand
{
    private readonly IWorkers workers = replay.Cluster.WorkersFor(address.ToString());

    private int position;

    public bool IsReplaying => replay.PositionsIn(address).Any(stored => stored >= position);

    public SavedState? InheritedRestartPoint => replay.Read(address.InheritedRestartPoint)?.ToState();

    public async Task<ImmutableArray<Sample>> Sample(QuadratureWork work)
    {
        JournalAddress place = address.At(position++);
        var signature = new Lazy<double[]>(() => Signature.Of(work));
        if (StoredSamples(place, signature) is { } stored)
            return ResultCodec.DecodeSamples(stored);

        // A signature reads the whole potential, so it is worked out while the workers compute.
        Task<ImmutableArray<Sample>> sampling = workers.Sample(work);
        double[] question = signature.Value;
        ImmutableArray<Sample> samples = await sampling;
        var answer = new Wire.JournalEntry
        {
            Signature = { question },
            Samples = ResultCodec.EncodeSamples(samples),
        };
        replay.Write(new Change(place, new Entry(answer)));
        return samples;
    }

    public Task<ImmutableArray<Columns>> Apply(ColumnWork work) => workers.Apply(work);

    public async Task<ImmutableArray<ElementSolution>> Solve(
        IReadOnlyList<(int Element, ElementProblem Problem)> elements,
        Action<int, double>? onIteration = null
    )
    {
        JournalAddress place = address.At(position++);
        ElementQuestion[] questions = [.. elements.Select(element => new ElementQuestion(element.Problem))];
        ElementSolution?[] solutions = StoredSolutions(place, questions);
        int[] unsolved = [.. Enumerable.Range(0, solutions.Length).Where(index => solutions[index] is null)];
        if (unsolved.Length > 0)
        {
            var solved = await workers.Solve([.. unsolved.Select(index => elements[index])], onIteration);
            List<Change> answers = [];
            foreach (var (index, solution) in unsolved.Zip(solved))
            {
                solutions[index] = solution;
                answers.Add(new Change(place.At(index), questions[index].EntryOf(solution)));
            }

            replay.Write(answers);
        }

        return [.. solutions.OfType<ElementSolution>()];
    }

    public IStrand Branch() => new RecordedStrand(replay, address.At(position++));

    public SavedState? Result(string kind) =>
        replay.Read(address)?.ToState() is { } result && result.Kind == kind ? result : null;

    public void Finish(SavedState result) => replay.Write(new Change(address, Entry.Of(result)));

    public IBookmark Bookmark(string kind, IEnumerable<double> context)
    {
        double[] signature = Signature.OfParts(context);
        JournalAddress place = address.At(position);
        Entry? entry = replay.Read(place);

        // Any other state here is an inner loop's, or else is discarded at the next request.
        bool isThisLoops = entry?.Message.State?.Kind == kind && entry.Answers(signature);
        if (isThisLoops)
            position++;
        return new LoopStart(this, place, signature) { Stored = isThisLoops ? entry!.ToState() : null };
    }

    public void KeepRestartPoint(SavedState point) =>
        replay.Write(new Change(address.RestartPoint, Entry.Of(point)));

    public void DiscardInheritedRestartPoint() =>
        replay.Write(new Change(address.InheritedRestartPoint, Entry: null));

    public Task WhenWorkersCanServeMoreThan(int strands) =>
        replay.Cluster.WhenWorkersCanServeMoreThan(strands);

    /// <summary>
    /// The journal answers other questions than this build asks, so only its positions are of use.
    /// </summary>
    private void DiscardFrom(JournalAddress place)
    {
        var discard = new Change(place, Entry: null, ReplacesLater: true);
        const string Cause = "this build of qcdft asks other questions than the checkpoint answers";
        if (InheritedRestartPoint is null && replay.Read(address.RestartPoint) is { } point)
        {
            replay.Write(new Change(address.InheritedRestartPoint, point), discard);
            replay.Warn($"{Cause}; the rest is computed again, from its last positions and potential");
        }
        else
        {
            replay.Write(discard);
            replay.Warn($"{Cause}; the rest is computed again");
        }
    }

    /// <summary>Null if they must be computed.</summary>
    private Wire.Samples? StoredSamples(JournalAddress place, Lazy<double[]> signature)
    {
        if (replay.Read(place) is { Message.Samples: { } stored } entry && entry.Answers(signature.Value))
            return stored;

        if (replay.PositionsIn(address).Contains(place.Last))
            DiscardFrom(place);

        var format1 = replay.HasFormat1Answers ? replay.FindFormat1Answer(signature.Value) : null;
        if (format1 is not ({ } oldPlace, { Message.Samples: { } oldSamples } old))
            return null;

        replay.Write(new Change(place, old), new Change(oldPlace, Entry: null));
        return oldSamples;
    }

    /// <summary>The solution of each element of a batch, or null for one that must be computed.</summary>
    private ElementSolution?[] StoredSolutions(JournalAddress batch, ElementQuestion[] questions)
    {
        static bool Contradicts(Entry? entry, ElementQuestion question) =>
            entry is not null && !entry.Answers(question.Signature);

        Entry?[] stored = [.. questions.Select((_, index) => replay.Read(batch.At(index)))];
        if (replay.Read(batch) is not null || stored.Zip(questions, Contradicts).Contains(true))
        {
            DiscardFrom(batch);
            Array.Clear(stored);
        }

        ElementSolution? SolutionOf(ElementQuestion question, Entry? entry) =>
            question.SolutionIn(entry ?? replay.FindFormat1Answer(question.Signature)?.Entry);

        return [.. questions.Zip(stored, SolutionOf)];
    }

    private bool IsSaveDue(JournalAddress loopStart) => position - loopStart.Last > replay.BatchesPerState;

    private void ReplaceFrom(JournalAddress loopStart, Entry state)
    {
        replay.Write(new Change(loopStart, state, ReplacesLater: true));
        position = loopStart.Last + 1;
    }

    private sealed class LoopStart(RecordedStrand strand, JournalAddress place, double[] signature)
        : IBookmark
    {
        public SavedState? Stored { get; init; }

        public bool IsSaveDue => strand.IsSaveDue(place);

        public void Save(SavedState state) => strand.ReplaceFrom(place, Entry.Of(state, signature));
    }
}
