using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems;

/// <summary>How an <see cref="AuxiliaryCalculation"/> ended.</summary>
/// <param name="History">Its warnings and counts.</param>
/// <param name="Numbers">Its result, if it converged.</param>
/// <param name="Failure">Why it did not, or null if it did.</param>
internal sealed record AuxiliaryOutcome(RunHistory History, double[] Numbers, NotConvergedException? Failure);

/// <summary>
/// A calculation that a run only compares with, such as a defect alone for a binding energy. Its result is a
/// few numbers, and once it has them the checkpoint holds nothing else of it.
/// </summary>
/// <param name="Name">What the user is told of it. No other of the same run has it.</param>
/// <param name="Problem">What it solves.</param>
/// <param name="Solve">Solves that, and gives the numbers.</param>
internal sealed record AuxiliaryCalculation(
    string Name,
    Problem Problem,
    Func<Workspace, Task<double[]>> Solve
)
{
    /// <summary>Whether other runs of the job may need the same, so that it is worth solving once.</summary>
    public bool IsShared { get; init; }

    private string Kind => $"result 1 of {Name}";

    /// <summary>
    /// Solves calculations side by side, and counts them in a run's history in their order.
    /// </summary>
    /// <exception cref="NotConvergedException">That of the first that failed.</exception>
    public static async Task<double[][]> SolveAll(
        IEnumerable<AuxiliaryCalculation> calculations,
        Workspace workspace
    )
    {
        IndependentTask<AuxiliaryOutcome> AsTask(AuxiliaryCalculation calculation)
        {
            var branch = workspace.Branch($"{calculation.Name}: ");
            return new(calculation.Problem.PeakBytes(), () => calculation.ResumeOrSolve(branch));
        }

        var outcomes = await workspace.SideBySide.Run(calculations.Select(AsTask));
        foreach (var outcome in outcomes)
        {
            workspace.Log.History.Include(outcome.History);
            if (outcome.Failure is { } failure)
                throw failure;
        }

        return Array.ConvertAll(outcomes, outcome => outcome.Numbers);
    }

    private async Task<AuxiliaryOutcome> ResumeOrSolve(Workspace branch)
    {
        if (branch.Strand.Result(Kind) is { } stored)
        {
            branch.Log.History.RestoreCounts(stored);
            var restored = new AuxiliaryOutcome(branch.Log.History, stored.Numbers("result"), Failure: null);
            if (IsShared)
                _ = branch.Earlier.Shared(Problem, () => Task.FromResult(restored));

            return restored;
        }

        var outcome = await (
            IsShared ? branch.Earlier.Shared(Problem, () => Attempt(branch)) : Attempt(branch)
        );
        if (outcome.Failure is null)
        {
            var result = new SavedState(Kind);
            result.Put("result", outcome.Numbers);
            outcome.History.SaveCounts(result);
            branch.Strand.Finish(result);
        }

        return outcome;
    }

    private async Task<AuxiliaryOutcome> Attempt(Workspace branch)
    {
        try
        {
            return new AuxiliaryOutcome(branch.Log.History, await Solve(branch), Failure: null);
        }
        catch (NotConvergedException failure)
        {
            return new AuxiliaryOutcome(branch.Log.History, Numbers: [], failure);
        }
    }
}
