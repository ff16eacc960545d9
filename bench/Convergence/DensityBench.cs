using Dft.Bench.Support;
using Dft.Numerics.CoarseGraining;
using Dft.Numerics.Inputs;
using Dft.Numerics.Problems.PointDefects;
using Dft.Numerics.Workflows;

namespace Dft.Bench.Convergence;

/// <summary>
/// How many sampling points coarse-graining saves around the magnesium vacancy (the paper, §6.2), and how
/// much the density errs for it.
/// </summary>
internal static class DensityBench
{
    private const int SpecimenSites = 93_312;

    /// <summary>The density is compared in this supercell, of 288 sites.</summary>
    private static readonly Int3 Repeat = new(6, 6, 4);

    public static async Task Run()
    {
        var embedded = ExampleJob.Vacancy.Problem() with { Atoms = SpecimenSites - 1 };
        PrintSaving(embedded with { Relax = false });
        PrintSaving(embedded with { Relax = true });

        // A supercell is sampled at every point, unless it is given a radius.
        var rule = embedded.CorrectorRule;
        var radius = new Overrides
        {
            ResolvedRadius = rule.Settings(rule.PredictorSettings()).ResolvedRadius,
        };
        var fullySampled = new QuadratureSupercellProblem(embedded.Model, embedded.Defects, Repeat);
        var coarseGrained = fullySampled with { Model = embedded.Model with { Overrides = radius } };
        double[] exactDensity = await SelfConsistentDensity(fullySampled);
        double[] coarseDensity = await SelfConsistentDensity(coarseGrained);

        double error = exactDensity.Zip(coarseDensity, (exact, coarse) => Math.Abs(coarse / exact - 1)).Max();
        Console.WriteLine($"288 sites: the density errs by at most {error:P2} of its value at any point");
    }

    private static void PrintSaving(EmbeddedDefectProblem problem)
    {
        var crystal = problem.Model.Crystal;
        var cell = problem.CorrectorRule.PredictorSettings();
        long samplingPoints = problem.RegionIn(crystal, cell).Sampling.CountBeforeSymmetry;
        long gridPoints = SpecimenSites / crystal.Atoms.Length * cell.Grid.Product;
        Console.WriteLine(
            $"{SpecimenSites:N0} sites, {(problem.Relax ? "relaxed" : "unrelaxed")}: "
                + $"{samplingPoints:N0} sampling points, "
                + $"{gridPoints / samplingPoints} times fewer than grid points"
        );
    }

    private static async Task<double[]> SelfConsistentDensity(QuadratureSupercellProblem problem)
    {
        var start = new FirstIteration(problem);
        double[] density = [];

        async Task Converge(IWorkers workers)
        {
            var solver = new CorrectorSolver(workers, start.Configuration.Predictor, start.Region);
            var stage = new ScfStage(RunLog.Silent, "self-consistency", passesAfter: 0);
            var electrons = await solver.Converge(stage, start.Configuration);
            density = electrons.Density;
        }

        await new LoopbackCoordinator().Run(Environment.ProcessorCount, Converge);
        long samplingPoints = start.Region.Sampling.CountBeforeSymmetry;
        Console.WriteLine($"288 sites: {samplingPoints:N0} of {density.Length:N0} points sampled");
        return density;
    }
}
