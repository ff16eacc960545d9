using Dft.Actors.Coordination;
using Dft.Actors.Protocol;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Checkpoints;

/// <summary>
/// Answers a study from its journal for as long as the journal holds the answers to its questions, and then from the entities,
/// recording each batch as it ends.
/// </summary>
internal sealed class Replay(Journal journal, IWorkers entities, Action<string> warn) : IWorkers
{
    private int position;

    public async Task<ImmutableArray<Sample>> Sample(QuadratureWork work)
    {
        double[] signature = Signature.Of(work);
        if (Recall([signature]) is [{ Samples: { } stored }]) return Decoder.Decode(stored);
        var samples = await entities.Sample(work);
        journal.Record(position++, [new() { Signature = { signature }, Samples = Encoder.Encode(samples) }]);
        return samples;
    }

    public async Task<ImmutableArray<ElementSolution>> Solve(IReadOnlyList<(int Element, ElementProblem Problem)> elements)
    {
        double[][] signatures = [.. elements.Select(element => Signature.Of(element.Problem))];
        if (Recall(signatures) is { } stored) return [.. stored.Select(entry => Decoder.Decode(entry.Solution))];
        var solutions = await entities.Solve(elements);

        // An unconverged solution ends the run, and must be tried again when the user has raised its limit.
        if (solutions.All(solution => solution.Electrons.Converged))
            journal.Record(position, signatures.Zip(solutions, (signature, solution) => new Wire.JournalEntry { Signature = { signature }, Solution = Encoder.Encode(solution) }));
        position += solutions.Length;
        return solutions;
    }

    private ImmutableList<Wire.JournalEntry>? Recall(double[][] signatures)
    {
        var entries = journal.Entries;
        if (position + signatures.Length > entries.Count) return null;
        var stored = entries.GetRange(position, signatures.Length);
        if (!stored.Zip(signatures).All(pair => Signature.Match(pair.First.Signature, pair.Second)))
        {
            warn($"this build of qcdft asks other questions than the checkpoint answers, after {position} of its {entries.Count} entries; the rest is computed again");
            return null;
        }

        position += stored.Count;
        return stored;
    }
}
