using Dft.Numerics.UnitCell;

namespace Dft.Bench.Elements;

/// <summary>The errors of a system's free energy on finer and finer meshes of one kind.</summary>
internal sealed class RefinementSeries
{
    /// <summary>A mesh with no more unknowns than this is not tried.</summary>
    private const int TooFewUnknowns = 100;

    private readonly List<MeshError> steps = [];

    /// <summary>
    /// Solves on each mesh in turn until two in a row are within the bound, since one alone may be by luck.
    /// </summary>
    /// <param name="kind">Names these meshes in the output.</param>
    /// <param name="system">What is solved.</param>
    /// <param name="meshes">Coarsest first.</param>
    /// <param name="exactEnergy">The converged free energy of the whole system.</param>
    /// <param name="bound">In hartree an atom.</param>
    public static RefinementSeries Measure(
        string kind,
        MeshedSystem system,
        IEnumerable<FiniteElementSettings> meshes,
        double exactEnergy,
        double bound
    )
    {
        var series = new RefinementSeries();
        var distinctMeshes = meshes.DistinctBy(mesh => mesh.Unknowns);
        foreach (var mesh in distinctMeshes.Where(mesh => mesh.Unknowns > TooFewUnknowns))
        {
            var solution = system.Solve(mesh);
            long unknowns = mesh.Unknowns + solution.Mesh!.Enrichments;
            double error = (solution.FreeEnergy - exactEnergy) / system.AtomCount;
            Console.WriteLine(
                $"  {kind}: {unknowns, 10:N0} unknowns err by {1000 * error, 9:F4} mHa an atom; "
                    + $"the indicator has {1000 * solution.Mesh.Error / system.AtomCount:F4}"
            );

            series.steps.Add(new MeshError(unknowns, Math.Abs(error)));
            if (
                series.steps is [.., var previous, var last]
                && previous.Error <= bound
                && last.Error <= bound
            )
                return series;
        }

        throw new InvalidOperationException($"No mesh of the kind \"{kind}\" reached the bound.");
    }

    /// <summary>The unknowns of the coarsest mesh from which on the error stays within a bound.</summary>
    public long UnknownsFor(double bound)
    {
        int lastOutside = steps.FindLastIndex(step => step.Error > bound);
        return steps[lastOutside + 1].Unknowns;
    }

    private sealed record MeshError(long Unknowns, double Error);
}
