using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;

namespace Dft.Numerics.Problems.PointDefects;

/// <summary>
/// Voids and prismatic loops, as their vacancies. Centres are in units of the cell's vectors.
/// </summary>
internal static class VacancyCluster
{
    /// <summary>A radius that was meant to equal a spacing may have been rounded down.</summary>
    private const double RadiusSlack = 1.001;

    /// <summary>An atom lies in a plane if it is within this many bohr of it.</summary>
    private const double LayerThickness = 0.1;

    /// <summary>Every atom within a sphere, removed.</summary>
    public static ImmutableArray<PointDefect> Void(Crystal host, Vec3 centre, double radius) =>
        Vacancies(host, centre, radius, _ => true);

    /// <summary>Every atom within a disc, removed. Its plane is given by Miller indices.</summary>
    public static ImmutableArray<PointDefect> Loop(Crystal host, Vec3 centre, double radius, Vec3 plane)
    {
        var normal = (plane * host.Cell.Dual).Unit;
        return Vacancies(host, centre, radius, arm => Math.Abs(arm.Dot(normal)) < LayerThickness);
    }

    private static ImmutableArray<PointDefect> Vacancies(
        Crystal host,
        Vec3 centre,
        double radius,
        Func<Vec3, bool> isRemoved
    )
    {
        var removed = Site.Around(host, centre, RadiusSlack * radius).Where(atom => isRemoved(atom.Arm));
        return [.. removed.Select(atom => new PointDefect(atom.Site, Solute: null))];
    }
}
