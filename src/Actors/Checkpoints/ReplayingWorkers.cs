using Dft.Actors.Protocol;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Checkpoints;

/// <summary>
/// Answers a workflow from the journal, for as long as the journal holds the results that the workflow asks
/// for. From then on it asks the real workers, and records each batch as it ends.
/// </summary>
internal sealed class ReplayingWorkers(Journal journal, IWorkers workers, Action<string> warn) : IWorkers
{
    /// <summary>The place in the journal of the next result.</summary>
    private int position;

    public async Task<ImmutableArray<Sample>> Sample(QuadratureWork work)
    {
        double[] signature = Signature.Of(work);
        if (TryReplay([signature]) is [{ Samples: { } stored }])
            return ResultCodec.DecodeSamples(stored);

        ImmutableArray<Sample> samples = await workers.Sample(work);
        journal.Record(position, [SamplesEntry(signature, samples)]);
        position++;
        return samples;
    }

    public async Task<ImmutableArray<ElementSolution>> Solve(
        IReadOnlyList<(int Element, ElementProblem Problem)> elements
    )
    {
        double[][] signatures = [.. elements.Select(element => Signature.Of(element.Problem))];
        if (TryReplay(signatures) is { } stored)
            return [.. stored.Select(entry => ElementSolutionCodec.Decode(entry.Solution))];

        ImmutableArray<ElementSolution> solutions = await workers.Solve(elements);

        // An unconverged solution ends the run, and must be tried again when the user has raised its limit.
        if (solutions.All(solution => solution.Electrons.Converged))
            journal.Record(position, signatures.Zip(solutions, SolutionEntry));
        position += solutions.Length;
        return solutions;
    }

    private static Wire.JournalEntry SamplesEntry(double[] signature, ImmutableArray<Sample> samples)
    {
        Wire.Samples encoded = ResultCodec.EncodeSamples(samples);
        return new Wire.JournalEntry { Signature = { signature }, Samples = encoded };
    }

    private static Wire.JournalEntry SolutionEntry(double[] signature, ElementSolution solution)
    {
        Wire.ElementSolution encoded = ElementSolutionCodec.Encode(solution);
        return new Wire.JournalEntry { Signature = { signature }, Solution = encoded };
    }

    /// <summary>Takes the journal's next entries if they have these signatures, or else gives null.</summary>
    private ImmutableList<Wire.JournalEntry>? TryReplay(double[][] signatures)
    {
        var entries = journal.Entries;
        if (position + signatures.Length > entries.Count)
            return null;

        var next = entries.GetRange(position, signatures.Length);
        for (int i = 0; i < signatures.Length; i++)
        {
            if (!Signature.Match(next[i].Signature, signatures[i]))
            {
                warn(
                    "this build of qcdft asks other questions than the checkpoint answers, "
                        + $"after {position} of its {entries.Count} entries; the rest is computed again"
                );
                return null;
            }
        }

        position += next.Count;
        return next;
    }
}
