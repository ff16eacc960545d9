using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;

namespace Dft.Numerics.Problems.PointDefects;

/// <summary>How point defects lie relative to each other and to the atoms of their host.</summary>
/// <param name="host">The perfect crystal.</param>
/// <param name="repeat">The supercell, or null if the defects have no periodic images.</param>
internal sealed class DefectGeometry(Crystal host, Int3? repeat)
{
    /// <summary>An interstitial belongs to a site within this many nearest-neighbour distances.</summary>
    private const double SiteRadius = 0.55;

    /// <summary>Two places that are nearer than this, in bohr, are the same.</summary>
    private const double SamePlace = 1e-3;

    private readonly Lattice? images = repeat is { } cells
        ? new Lattice(Mat3.Diagonal(cells) * host.Cell)
        : null;

    /// <summary>
    /// Whether an interstitial has taken the place of a removed atom, as in a dumbbell, so that it could not
    /// stand alone.
    /// </summary>
    public static bool SharesASite(Crystal host, ImmutableArray<PointDefect> defects)
    {
        bool ReplacesAnAtom(Site site) =>
            site.IsInterstitial
            && (site.Offset * host.Cell).Length < SiteRadius * host.NearestNeighbourDistance
            && defects.Contains(new PointDefect(NearestAtom(site), Solute: null));

        return defects.Any(defect => ReplacesAnAtom(defect.Site));
    }

    /// <summary>The periodic image of a site that lies in the supercell, if there is a supercell.</summary>
    public Site Folded(Site site)
    {
        if (repeat is not { } cells)
            return site;

        return site with
        {
            Cell = Int3.Of(axis => Int3.Wrap(site.Cell[axis], cells[axis])),
        };
    }

    /// <summary>Whether the defects remove every atom of the supercell.</summary>
    public bool LeaveNoAtom(IEnumerable<PointDefect> defects) =>
        repeat?.Product * host.Atoms.Length + defects.Sum(defect => defect.AtomsAdded) == 0;

    /// <summary>
    /// The index of the first interstitial that is too near to an atom of the host or to an earlier
    /// interstitial, or null if all of them have room.
    /// </summary>
    public int? FirstCrowded(IReadOnlyList<PointDefect> defects, double leastDistance)
    {
        List<Site> earlier = [];
        for (int i = 0; i < defects.Count; i++)
        {
            var site = defects[i].Site;
            if (!site.IsInterstitial)
                continue;

            var atom = NearestAtom(site);
            bool touchesHost = Distance(site, atom) < leastDistance && !IsVacant(atom, defects);
            if (touchesHost || earlier.Exists(other => Distance(other, site) < leastDistance))
                return i;

            earlier.Add(site);
        }

        return null;
    }

    /// <summary>An interstitial's site is stored as an offset from the nearest atom's.</summary>
    private static Site NearestAtom(Site site) => site with { Offset = default };

    private bool IsVacant(Site atom, IEnumerable<PointDefect> defects) =>
        defects.Any(defect => defect.Solute is null && Distance(defect.Site, atom) < SamePlace);

    /// <summary>In bohr, between the nearest of their periodic images.</summary>
    private double Distance(Site one, Site other)
    {
        var separation = one.In(host) - other.In(host);
        return images?.Distance(separation.Over(repeat!.Value)) ?? (separation * host.Cell).Length;
    }
}
