using Dft.Numerics.Problems;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Workflows;
using Dft.Seed.Jobs;

namespace Dft.Seed.Reports;

/// <summary>
/// What a job would take, as <c>qcdft check</c> prints it. The sizes are those of its first run, and the time
/// and memory are those of all its runs.
/// </summary>
internal static class Forecast
{
    /// <summary>An estimate is cut to this, so that a <see cref="TimeSpan"/> can hold it.</summary>
    private const double MostSeconds = 1e11;

    public static string Of(Job job, ImmutableArray<Feasibility> sizes, int threads)
    {
        var discretisation = sizes[0].Plan.Discretisation;
        var rows = new SummaryRows();
        rows.Add("system", Summary.Describe(job.Problem, discretisation.Atoms));
        if (job.IsSweep)
            rows.Add("sweep", $"{job.Problems.Length} runs; the sizes below are for {job.Sweep.Describe(0)}");

        if (job.Problem is CrystalProblem { FindLattice: true })
            rows.Add("lattice", "to be found; the sizes below are for a first guess");

        Presenter.For(job.Problem).AddGridForecast(rows, discretisation.Cell);
        if (discretisation is SampledDiscretisation sampled)
            rows.Add("quadrature", Describe(sampled.Quadrature));

        if (discretisation is CoarseGrainedDiscretisation coarseGrained)
            AddCorrector(rows, coarseGrained);

        var plans = sizes.Select(size => size.Plan);
        double seconds = CostEstimate.Seconds([.. job.Problems.Zip(plans)], threads);
        var time = TimeSpan.FromSeconds(Math.Min(MostSeconds, seconds));
        rows.Add("estimated time", $"{Summary.Duration(time)} on {threads} threads");
        rows.Add("estimated memory", $"{sizes.Max(size => size.MemoryBytes) / 1e9:F1} GB");
        return Summary.Table(rows.ToArray());
    }

    private static void AddCorrector(SummaryRows rows, CoarseGrainedDiscretisation discretisation)
    {
        if (discretisation.Corrector.WideBox is { } wideBox)
            rows.Add("wide box", Describe(wideBox));

        var counts = discretisation.Counts;
        string points = $"{counts.SamplingPoints:N0}, and {counts.DistinctSamplingPoints:N0} after symmetry";
        rows.Add("sampling points", points);
        rows.Add("resolved atoms", $"{counts.ResolvedAtoms:N0}");
    }

    private static string Describe(QuadratureSetup setup) =>
        $"order {setup.Order} in a box of half-width {setup.BoxHalfWidth:F1} bohr, "
        + $"on grid {setup.CellGrid.Counts}";
}
