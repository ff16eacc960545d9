using Dft.Numerics.Crystals;
using Dft.Numerics.Potentials;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Corrector;

/// <summary>A vacancy, a substitutional solute or an interstitial atom.</summary>
/// <param name="Site">The site of the host's atom that is replaced, or the interstitial site.</param>
/// <param name="Solute">The ion that is put there, or null for a vacancy.</param>
internal readonly record struct PointDefect(Site Site, Ion? Solute)
{
    /// <summary>A position this near a cell's far face is taken to lie on the near one.</summary>
    private const double FaceTolerance = 1e-4;

    /// <summary>1 for an interstitial, −1 for a vacancy, and 0 for a substitution.</summary>
    public int AtomsAdded
    {
        get
        {
            if (Site.IsInterstitial)
                return 1;
            return Solute is null ? -1 : 0;
        }
    }

    /// <summary>
    /// The positions of some defects, in units of the cell's vectors. If there is none, the host's first atom
    /// stands as the core.
    /// </summary>
    public static ImmutableArray<Vec3> CoresOf(Crystal host, ImmutableArray<PointDefect> defects)
    {
        if (defects.IsEmpty)
            return [host.Atoms[0].Fractional];
        return [.. defects.Select(defect => defect.Site.In(host))];
    }

    /// <summary>
    /// The distinct ions with projectors that some defects add or take away, placed in the unit cell.
    /// </summary>
    public static ImmutableArray<ExchangedIon> ExchangedIons(Crystal host, IEnumerable<PointDefect> defects)
    {
        var ions = new List<ExchangedIon>();
        foreach (var (ion, site, _) in defects.SelectMany(defect => defect.Exchanges(host)))
        {
            if (ion.IsNonlocal)
                ions.Add(new ExchangedIon(ion, site.Basis, site.Offset));
        }

        return [.. ions.Distinct()];
    }

    /// <summary>
    /// The ion that this defect takes away, with sign −1, and the one that it adds, with sign 1.
    /// </summary>
    public IEnumerable<(Ion Ion, Site Site, int Sign)> Exchanges(Crystal host)
    {
        if (!Site.IsInterstitial)
            yield return (host.Atoms[Site.Basis].Ion, Site, -1);
        if (Solute is not null)
            yield return (Solute, Site, 1);
    }

    /// <summary>
    /// The one defect that stands for this one, and for all its images under a group and the lattice. Of the
    /// images in the first unit cell, it is the one with the least coordinates.
    /// </summary>
    public PointDefect Representative(Crystal host, IEnumerable<SymmetryOperation> group)
    {
        var position = Site.In(host);
        var least = group.Select(operation => InFirstCell(operation.Apply(position))).MinBy(SortingKey);
        if (!Site.IsInterstitial)
            return this with { Site = Site.OfImage(host, least) };

        // Equivalent defects must give equal offsets, whatever the rounding errors of their operations.
        var rounded = Vec3.Of(axis => Math.Round(least[axis], 10));
        return this with { Site = Site.Beside(host, rounded) };
    }

    private static Vec3 InFirstCell(Vec3 position)
    {
        return position - (position + FaceTolerance * new Vec3(1, 1, 1)).Floor();
    }

    private static (double X, double Y, double Z) SortingKey(Vec3 position)
    {
        static double Rounded(double coordinate) => Math.Round(coordinate, 4);
        return (Rounded(position.X), Rounded(position.Y), Rounded(position.Z));
    }
}
