using Dft.Actors.Hosting;
using Dft.Numerics;
using Dft.Numerics.Corrector;
using Dft.Numerics.Problems.PointDefects;

namespace Dft.Actors;

/// <summary>
/// Solves point defects embedded in a large specimen of one element, on a cluster of one node that opens no
/// port.
/// </summary>
public static class DefectSolver
{
    /// <summary>A site may be this far from its atom, in units of the cell's vectors.</summary>
    private const double SiteTolerance = 0.01;

    /// <summary>Finds the defects' formation energy by the coarse-grained quadrature.</summary>
    /// <param name="host">The perfect crystal.</param>
    /// <param name="defects">
    /// Each one's site, in units of the cell's vectors, and the element that takes the atom's place, or null
    /// for a vacancy.
    /// </param>
    /// <param name="atoms">The specimen has at least this many.</param>
    /// <param name="relax">Whether the atoms move to rest.</param>
    /// <param name="threads">How many to compute on. By default it is every core.</param>
    /// <param name="cancellation">Ends the run.</param>
    /// <exception cref="ArgumentException">
    /// A site holds no atom or is named twice, or the host is a compound.
    /// </exception>
    /// <exception cref="InvalidOperationException">It did not converge, or is beyond the method.</exception>
    public static async Task<DefectResult> SolveAsync(
        Material host,
        IEnumerable<(double[] Site, string? Element)> defects,
        long atoms,
        bool relax = false,
        int? threads = null,
        CancellationToken cancellation = default
    )
    {
        if (host.Model.Crystal.Species.Count() > 1)
        {
            throw new ArgumentException(
                "A compound needs chemical potentials, which only a job file takes.",
                nameof(host)
            );
        }

        if (atoms < 1 || atoms > Limits.SpecimenAtoms)
            throw new ArgumentOutOfRangeException(nameof(atoms));

        if (threads is < 1 or > Limits.Threads)
            throw new ArgumentOutOfRangeException(nameof(threads));

        var problem = new EmbeddedDefectProblem(host.Model, OnSites(host, defects), atoms) { Relax = relax };
        var options = new RunOptions { Threads = threads ?? Environment.ProcessorCount };
        var outcome = (await Run.Problems([problem], options, cancellation))!.Runs[0];
        return outcome.Result is EmbeddedDefectResult result
            ? new DefectResult(result, outcome.History.Warnings)
            : throw new InvalidOperationException($"Not converged: {outcome.Failure}");
    }

    private static ImmutableArray<PointDefect> OnSites(
        Material host,
        IEnumerable<(double[] Site, string? Element)> defects
    )
    {
        List<PointDefect> placed = [];
        foreach (var (coordinates, element) in defects)
        {
            var position = Material.Vector(coordinates);
            var site = Site.At(host.Model.Crystal, position, SiteTolerance)
                ?? throw new ArgumentException($"No atom is at {position}.", nameof(defects));
            placed.Add(new PointDefect(site, element is null ? null : host.IonOf(element)));
        }

        if (placed.DistinctBy(defect => defect.Site).Count() < placed.Count)
            throw new ArgumentException("A site is named twice.", nameof(defects));

        return [.. placed];
    }
}
