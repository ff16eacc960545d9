using Dft.Numerics.Studies;
using Dft.Seed.Jobs;

namespace Dft.Seed.Reports;

/// <summary>What a job would take. The sizes are those of its first run, and the time and memory those of them all.</summary>
internal static class Forecast
{
    public static string Of(Job job, ImmutableArray<Feasibility> sizes, int threads)
    {
        var (study, size, plan) = (job.Study, sizes[0], sizes[0].Plan);
        long atoms = study.Line()?.AtomsWithin(study.Radius!.Value) ?? (study.Fault is null ? plan?.Atoms ?? study.SupercellAtoms
            : plan?.Resolved.Length ?? new Rules(study.Oriented()).SlabCells * study.Oriented().Crystal.Atoms.Length);
        double seconds = CostEstimate.Seconds([.. job.Studies.Zip(sizes, (run, own) => (run, own.Cell, own.Plan))], threads);
        return Summary.Table([
            ("system", Summary.Describe(study, atoms)),
            ("sweep", job.IsSweep ? $"{job.Studies.Length} runs; the sizes below are for {job.Sweep.Describe(0)}" : null),
            ("lattice", study.FindLattice ? "to be found; the sizes below are for a first guess" : null),
            ("oriented cell", study.IsExtended ? $"{study.Oriented().Crystal.Cell} bohr" : null),
            size.Cell.FiniteElements is { } mesh ? ("first mesh", $"{Summary.Describe(mesh)}{(study.Isolated ? "" : $", k-mesh up to {size.Cell.KMesh}")}; refining it costs more") :
            ("unit cell", $"grid {size.Cell.Grid}, stencil of order {size.Cell.StencilOrder}" + (study.IsFullResolution ? "" : $", k-mesh up to {size.Cell.KMesh}")),
            .. size.Quadratures.Select((setup, level) => (level == 0 ? "quadrature" : "wide box", (string?)$"order {setup.Order} in a box of half-width {setup.BoxHalfWidth:F1} bohr, on grid {setup.CellGrid.Counts}")),
            ("sampling points", plan?.Census is not { } census ? null : $"{census.SamplingPoints:N0}, and {census.DistinctSamplingPoints:N0} after symmetry"),
            ("resolved atoms", plan?.Resolved.Length.ToString("N0", null)),
            ("estimated time", $"{Summary.Duration(TimeSpan.FromSeconds(Math.Min(1e11, seconds)))} on {threads} threads"),
            ("estimated memory", $"{sizes.Max(run => run.MemoryBytes) / 1e9:F1} GB")]);
    }
}
