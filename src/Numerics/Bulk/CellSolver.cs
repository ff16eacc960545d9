using Dft.Numerics.Mechanics;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Bulk;

/// <summary>Has the workers make periodic calculations, and requires that they converge.</summary>
/// <param name="workers">They solve the cells.</param>
/// <param name="log">The run's.</param>
/// <param name="cache">The strand's.</param>
internal sealed class CellSolver(IWorkers workers, RunLog log, CellCache cache)
{
    /// <summary>
    /// The element that stands for the far field. The mesh's elements are numbered after it.
    /// </summary>
    private const int FarFieldElement = 0;

    /// <summary>A solution carries its fields, so a large mesh is solved in batches of this many.</summary>
    private const int ElementsPerBatch = 256;

    public async Task<ElementSolution> Solve(string stage, ElementProblem problem) =>
        (await Solve(stage, [(FarFieldElement, problem)]))[0];

    public async Task<ImmutableArray<ElementSolution>> Solve(
        string stage,
        IReadOnlyList<(int Element, ElementProblem Problem)> elements
    )
    {
        ElementProblem[] problems = [.. elements.Select(element => element.Problem)];
        if (cache.Find(problems) is { } known)
            return known;

        void Report(int iteration, double residual) => log.Report(new Progress(stage, iteration, residual));

        log.Begin(stage);
        var solutions = await workers.Solve(elements, Report);
        log.History.ScfIterations += solutions.Sum(solution => solution.Electrons.Iterations);
        foreach (var (problem, solution) in problems.Zip(solutions))
            RequireConverged(stage, problem, solution);

        cache.Add(problems, solutions);
        return solutions;
    }

    /// <summary>The stress and shuffle of some elements, each at its own strain from the far field.</summary>
    public async Task<IReadOnlyList<ElementState>> SolveStrained(
        string stage,
        FarField farField,
        IReadOnlyList<(int Element, Mat3 Strain)> elements
    )
    {
        List<ElementState> states = [];
        foreach (var batch in elements.Chunk(ElementsPerBatch))
        {
            var problems = batch.Select(item =>
                (FarFieldElement + 1 + item.Element, farField.Problem(item.Strain))
            );
            var solutions = await Solve(stage, [.. problems]);
            states.AddRange(
                batch.Zip(solutions, (item, solution) => FarField.StateOf(item.Strain, solution))
            );
        }

        return states;
    }

    private static void RequireConverged(string stage, ElementProblem problem, ElementSolution solution)
    {
        if (solution.Electrons.Converged)
            return;

        if (solution.Steps >= problem.MaxSteps)
        {
            throw new NotConvergedException(
                $"{stage}: the atoms had not come to rest after {solution.Steps} steps; "
                    + "raise numerics.max_relaxation_steps"
            );
        }

        var settings = problem.Cell.Settings;
        double residual = solution.Electrons.Residual;
        throw NotConvergedException.Electrons(stage, residual, settings.MaxIterations, settings.Tolerance);
    }
}
