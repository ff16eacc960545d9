using Dft.Numerics.Bulk;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems;

/// <summary>
/// Solves the problems of a job in turn. One that fails to converge does not stop the others.
/// </summary>
internal static class ProblemRunner
{
    public static async Task<ImmutableArray<Outcome>> Run(
        IReadOnlyList<Problem> problems,
        IWorkers workers,
        Action<Progress> onProgress
    )
    {
        bool isSweep = problems.Count > 1;
        bool hasManySizes = problems.DistinctBy(problem => problem.SpecimenSize).Count() > 1;
        var cellCache = new CellCache();
        var earlier = new EarlierSolutions(hasManySizes);
        List<Outcome> outcomes = [];
        foreach (var problem in problems)
        {
            string heading = isSweep ? $"run {outcomes.Count + 1} of {problems.Count}: " : "";
            var log = new RunLog(new RunHistory(), onProgress, heading);
            var outcome = await Run(problem, new Workspace(workers, log, cellCache, earlier));
            outcomes.Add(isSweep ? WithoutPictures(outcome) : outcome);
        }

        return [.. outcomes];
    }

    private static async Task<Outcome> Run(Problem problem, Workspace workspace)
    {
        var history = workspace.Log.History;
        try
        {
            if (problem is CrystalProblem { FindLattice: true } guessed)
                problem = await guessed.WithEquilibriumLattice(workspace);

            return new Outcome(problem, history, await Solve(problem, workspace), Failure: null);
        }
        catch (NotConvergedException failure)
        {
            return new Outcome(problem, history, Result: null, failure.Message);
        }
    }

    private static async Task<Result> Solve(Problem problem, Workspace workspace)
    {
        foreach (string warning in problem.Warnings())
            workspace.Log.Warn(warning);

        var elasticity = problem is CrystalProblem { ReportsElasticity: true } crystal
            ? await crystal.FindElasticity(workspace)
            : null;
        var result = await problem.Solve(workspace) with { Elasticity = elasticity };
        if (problem is not GridProblem { SpectrumSites: [_, ..] sites })
            return result;

        workspace.Log.Begin("local densities of states");
        var spectra = await LocalSpectra.Compute(workspace.Workers, problem.Model, result.Fields!, sites);
        return result with { Spectra = spectra };
    }

    /// <summary>A sweep keeps no fields, meshes or trajectories, which would fill the memory.</summary>
    private static Outcome WithoutPictures(Outcome outcome)
    {
        outcome.History.Trajectory = [];
        return outcome.Result is { } result
            ? outcome with
            {
                Result = result with { Fields = null, Mesh = null },
            }
            : outcome;
    }
}
