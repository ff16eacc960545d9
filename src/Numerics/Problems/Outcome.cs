using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems;

/// <summary>How one run of a job ended: with a result, or with the reason why there is none.</summary>
/// <param name="Problem">What was solved, with its equilibrium lattice if that had to be found.</param>
/// <param name="History">Its warnings, settings, iterations and atoms.</param>
/// <param name="Result">Null if it did not converge, or if it has been <see cref="Archived"/>.</param>
/// <param name="Failure">Why it did not converge, or null if it did.</param>
internal sealed record Outcome(Problem Problem, RunHistory History, Result? Result, string? Failure)
{
    /// <summary>
    /// Present if the run is one of a sweep, and an earlier process finished it. It is what that process
    /// wrote of its result. Of the history, only the warnings and the counts are then known.
    /// </summary>
    public string? Archived { get; private init; }

    public LocalSpectra? Spectra { get; private init; } = Result?.Spectra;

    /// <summary>Undoes <see cref="Save"/>.</summary>
    public static Outcome Restore(Problem problem, SavedState state, string prefix)
    {
        var history = new RunHistory();
        history.RestoreCounts(state, prefix);
        double[]? energies = state.NumbersIfAny($"{prefix}spectrum energies");
        return new Outcome(problem, history, Result: null, Failure: null)
        {
            Archived = state.Texts($"{prefix}result")[0],
            Spectra = energies is null
                ? null
                : new LocalSpectra(energies, [.. state.List($"{prefix}spectrum")]),
        };
    }

    /// <summary>Saves what a sweep reports of a converged run that is not its last.</summary>
    public void Save(string archive, SavedState state, string prefix)
    {
        History.SaveCounts(state, prefix);
        state.PutTexts($"{prefix}result", [archive]);
        state.Put($"{prefix}spectrum energies", Spectra?.Energies);
        state.PutList($"{prefix}spectrum", Spectra?.BySite ?? []);
    }
}
