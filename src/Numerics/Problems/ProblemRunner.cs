using Dft.Numerics.Bulk;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems;

/// <summary>
/// Solves the problems of a job, side by side. One that fails to converge does not stop the others. Problems
/// that differ only in the specimen's size make a series, in which each starts from the one before.
/// </summary>
/// <param name="problems">The job's runs.</param>
/// <param name="job">Its first strand.</param>
/// <param name="onProgress">Is told what each run is doing.</param>
internal sealed class ProblemRunner(IReadOnlyList<Problem> problems, IStrand job, Action<Progress> onProgress)
{
    private const string FinishedSeries = "finished runs 1";

    /// <summary>Runs that go side by side may take this share of the machine's memory together.</summary>
    private const double MemoryShare = 0.5;

    private readonly EarlierSolutions sharedByAll = new();

    private readonly SideBySide sideBySide = new(
        job,
        MemoryShare * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - problems[0].PeakBytes()
    );

    /// <summary>
    /// Writes what the job reports of a run. If it is given, a checkpoint keeps only that of a finished run.
    /// </summary>
    public Func<Outcome, string>? Archive { get; init; }

    private bool IsSweep => problems.Count > 1;

    public async Task<ImmutableArray<Outcome>> Run()
    {
        IndependentTask<Outcome[]> AsTask(List<int> runs)
        {
            IStrand strand = job.Branch();
            return new(problems[runs[^1]].PeakBytes(), () => ResumeOrSolve(runs, strand));
        }

        List<List<int>> series = Series();
        Outcome[][] outcomes = await sideBySide.Run(series.Select(AsTask));
        var numbered = series.SelectMany(runs => runs).Zip(outcomes.SelectMany(inSeries => inSeries));
        return [.. numbered.OrderBy(run => run.First).Select(run => run.Second)];
    }

    private static async Task<Outcome> Attempt(Problem problem, Workspace workspace)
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

    /// <summary>The indices of the runs of each series. Most series have one run.</summary>
    private List<List<int>> Series()
    {
        bool hasManySizes = problems.DistinctBy(problem => problem.SpecimenSize).Count() > 1;
        List<List<int>> series = [];
        foreach (var (run, problem) in problems.Index())
        {
            var same = hasManySizes ? series.Find(runs => problems[runs[0]].IsResized(problem)) : null;
            if (same is null)
                series.Add([run]);
            else
                same.Add(run);
        }

        return series;
    }

    private async Task<Outcome[]> ResumeOrSolve(List<int> runs, IStrand strand)
    {
        if (strand.Result(FinishedSeries) is { } stored)
            return [.. runs.Select(run => Outcome.Restore(problems[run], stored, $"{run} "))];

        Outcome[] outcomes = await SolveInTurn(runs, strand);

        // The report draws the job's last run, and a run that failed goes on once its limit has been raised.
        bool isStillNeeded = runs[^1] == problems.Count - 1 || outcomes.Any(run => run.Failure is not null);
        if (Archive is not null && !isStillNeeded)
        {
            var finished = new SavedState(FinishedSeries);
            foreach (var (run, outcome) in runs.Zip(outcomes))
                outcome.Save(Archive(outcome), finished, $"{run} ");

            strand.Finish(finished);
        }

        return outcomes;
    }

    private async Task<Outcome[]> SolveInTurn(List<int> runs, IStrand strand)
    {
        var cellCache = new CellCache();
        var earlier = runs.Count > 1 ? new EarlierSolutions { KeepsCores = true } : sharedByAll;
        List<Outcome> outcomes = [];
        foreach (int run in runs)
        {
            string heading = IsSweep ? $"run {run + 1} of {problems.Count}: " : "";
            var log = new RunLog(new RunHistory(), onProgress, heading);
            var outcome = await Attempt(
                problems[run],
                new Workspace(strand, log, cellCache, earlier, sideBySide)
            );
            outcomes.Add(IsSweep ? WithoutPictures(outcome) : outcome);
        }

        return [.. outcomes];
    }
}
