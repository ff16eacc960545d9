using Dft.Actors.Hosting;
using Dft.Numerics;
using Dft.Numerics.Corrector;
using Dft.Numerics.Studies;

namespace Dft.Actors;

/// <summary>Solves point defects embedded in a large specimen of one element, on a cluster of one node that opens no port.</summary>
public static class DefectSolver
{
    /// <summary>Finds the defects' formation energy by the coarse-grained quadrature.</summary>
    /// <param name="host">The perfect crystal.</param>
    /// <param name="defects">Each one's site, in units of the cell's vectors, and the element that takes the atom's place, or null for a vacancy.</param>
    /// <param name="atoms">The specimen has at least this many.</param>
    /// <param name="relax">Whether the atoms move to rest.</param>
    /// <param name="threads">How many to compute on. By default it is every core.</param>
    /// <param name="cancellation">Ends the run.</param>
    /// <exception cref="ArgumentException">A site holds no atom or is named twice, or the host is a compound.</exception>
    /// <exception cref="InvalidOperationException">The run did not converge, or is beyond the method.</exception>
    public static async Task<DefectResult> SolveAsync(
        Material host, IEnumerable<(double[] Site, string? Element)> defects, long atoms, bool relax = false, int? threads = null, CancellationToken cancellation = default)
    {
        var crystal = host.Study.Crystal;
        if (crystal.Species.Count() > 1) throw new ArgumentException("A compound needs chemical potentials, which only a job file takes.", nameof(host));
        if (atoms < 1 || atoms > Limits.SpecimenAtoms) throw new ArgumentOutOfRangeException(nameof(atoms));
        if (threads is < 1 or > Limits.Threads) throw new ArgumentOutOfRangeException(nameof(threads));
        ImmutableArray<PointDefect> points = [.. defects.Select(defect => new PointDefect(
            Site.At(crystal, Material.Vector(defect.Site), 0.01) ?? throw new ArgumentException($"No atom is at {Material.Vector(defect.Site)}.", nameof(defects)),
            defect.Element is null ? null : host.IonOf(defect.Element)))];
        if (points.DistinctBy(point => point.Site).Count() < points.Length) throw new ArgumentException("A site is named twice.", nameof(defects));

        var study = host.Study with { Method = Method.Gauss, Atoms = atoms, Relax = relax, Defects = points };
        var found = (await Run.Studies([study], new() { Threads = threads ?? Environment.ProcessorCount }, cancellation))!.Findings[0];
        return found.Failure is null ? new(found) : throw new InvalidOperationException($"Not converged: {found.Failure}");
    }
}
