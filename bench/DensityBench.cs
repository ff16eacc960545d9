using Dft.Actors.Studies;
using Dft.Numerics.Studies;

namespace Dft.Bench;

internal static class DensityBench
{
    public static async Task Run()
    {
        var embedded = Iteration.Example("mg-vacancy") with { Atoms = 93_312 - 1 };
        var cell = new Rules(embedded).Predictor();
        foreach (bool relax in (bool[])[false, true])
        {
            long points = CoarseGrainedPlan.For(embedded with { Relax = relax }, embedded.Crystal, cell).Census.SamplingPoints;
            Console.WriteLine($"93,312 sites, {(relax ? "relaxed" : "unrelaxed")}: {points:N0} sampling points, {93_312 / 2 * cell.Grid.Product / points} times fewer than grid points");
        }

        var full = embedded with { Atoms = null, Repeat = new(6, 6, 4) };
        var coarse = full with { Overrides = new() { ResolvedRadius = new Rules(embedded).Defect(cell).ResolvedRadius } };
        var (exact, graded) = (await Solve(full), await Solve(coarse));
        Console.WriteLine($"288 sites: the density errs by at most {exact.Zip(graded, (a, b) => Math.Abs(b / a - 1)).Max():P2} of its value at any point");
    }

    private static async Task<double[]> Solve(Study study)
    {
        var iteration = new Iteration(study);
        double[] density = [];
        await new Stage().Play(Environment.ProcessorCount, async workforce => density = (await new CorrectorLoop(workforce, new(study, _ => { }), iteration.Plan.Settings, iteration.Configuration)
            .Converge("", iteration.Configuration, null, iteration.Plan.Settings.Tolerance, 0)).Density);
        Console.WriteLine($"288 sites: {iteration.Plan.Census.SamplingPoints:N0} of {density.Length:N0} points sampled");
        return density;
    }
}
