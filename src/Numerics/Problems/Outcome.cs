using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems;

/// <summary>How one run of a job ended: with a result, or with the reason why there is none.</summary>
/// <param name="Problem">What was solved, with its equilibrium lattice if that had to be found.</param>
/// <param name="History">Its warnings, settings, iterations and atoms.</param>
/// <param name="Result">Null if it did not converge.</param>
/// <param name="Failure">Why it did not converge, or null if it did.</param>
internal sealed record Outcome(Problem Problem, RunHistory History, Result? Result, string? Failure);
