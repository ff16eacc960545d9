using Dft.Actors.Protocol;
using Dft.Numerics.Mechanics;

namespace Dft.Actors.Checkpoints;

/// <summary>
/// An element's problem as the journal sees it. Its signature leaves out the loops' limits.
/// </summary>
internal sealed class ElementQuestion(ElementProblem problem)
{
    public double[] Signature { get; } = Checkpoints.Signature.Of(problem);

    private int[] Limits => [problem.Cell.Settings.MaxIterations, problem.MaxSteps];

    public Entry EntryOf(ElementSolution solution)
    {
        return new Entry(
            new Wire.JournalEntry
            {
                Signature = { Signature },
                Solution = ElementSolutionCodec.Encode(solution),
                Limits = { solution.Electrons.Converged ? [] : Limits },
            }
        );
    }

    /// <summary>
    /// The solution in an entry with this signature, or null if these limits might give another. So a
    /// solution that did not converge is tried again once the user has raised a limit.
    /// </summary>
    public ElementSolution? SolutionIn(Entry? entry)
    {
        if (entry?.Message.Solution is not { } stored)
            return null;

        bool isWithinLimits = stored.Residuals.Count <= Limits[0] && stored.Steps <= Limits[1];
        bool holds = stored.Converged ? isWithinLimits : entry.Message.Limits.SequenceEqual(Limits);
        return holds ? ElementSolutionCodec.Decode(stored) : null;
    }
}
