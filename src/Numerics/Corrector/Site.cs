using Dft.Numerics.Crystals;

namespace Dft.Numerics.Corrector;

/// <summary>A site of the host crystal. Positions and offsets are in units of the cell's vectors.</summary>
/// <param name="Cell">The unit cell that it is in.</param>
/// <param name="Basis">The index of an atom of that cell.</param>
/// <param name="Offset">From that atom to an interstitial site. It is zero for the atom's own site.</param>
internal readonly record struct Site(Int3 Cell, int Basis, Vec3 Offset = default)
{
    /// <summary>A symmetry operation takes an atom this near to an atom, along each axis.</summary>
    private const double ImageTolerance = 1e-3;

    /// <summary>In bohr. An atom that lies on a sphere is inside it, whatever the rounding.</summary>
    private const double RadiusTolerance = 1e-6;

    public bool IsInterstitial => Offset != default;

    /// <summary>
    /// The atom's site at a position, or null if none is within a tolerance along each axis.
    /// </summary>
    public static Site? At(Crystal host, Vec3 position, double tolerance)
    {
        Vec3 FromAtom(int basis) => position - host.Atoms[basis].Fractional;
        double Mismatch(int basis) => FromAtom(basis).Remainder.MaxAbs;

        int nearest = Enumerable.Range(0, host.Atoms.Length).MinBy(Mismatch);
        return Mismatch(nearest) <= tolerance ? new Site(FromAtom(nearest).Round(), nearest) : null;
    }

    /// <summary>The site at the position to which a symmetry of the host has taken an atom.</summary>
    public static Site OfImage(Crystal host, Vec3 image) => At(host, image, ImageTolerance)!.Value;

    /// <summary>The site at any position, as an offset from the nearest atom.</summary>
    public static Site Beside(Crystal host, Vec3 position)
    {
        var lattice = new Lattice(host.Cell);
        Vec3 FromAtom(int basis) => position - host.Atoms[basis].Fractional;

        // Distances are rounded, so that the first of several equally near atoms is chosen.
        double Distance(int basis) => Math.Round(lattice.Distance(FromAtom(basis)), 6);

        int nearest = Enumerable.Range(0, host.Atoms.Length).MinBy(Distance);
        var offset = lattice.NearestImage(FromAtom(nearest));
        var cell = (FromAtom(nearest) - offset).Round();
        return new Site(cell, nearest, offset);
    }

    /// <summary>
    /// The atoms' sites within a radius of a position, nearest first. Each comes with its arm, which is the
    /// Cartesian vector from the position to it.
    /// </summary>
    public static IEnumerable<(Site Site, Vec3 Arm)> Around(Crystal host, Vec3 position, double radius)
    {
        double searchRadius = radius + RadiusTolerance;
        var reach = Lattice.Reach(host.Cell, searchRadius);
        var neighbours = new List<(Site Site, Vec3 Arm)>();
        for (int basis = 0; basis < host.Atoms.Length; basis++)
        {
            var centre = position - host.Atoms[basis].Fractional;
            foreach (var cell in Int3.Between((centre - reach).Ceiling(), (centre + reach).Floor()))
            {
                var arm = (cell - centre) * host.Cell;
                if (arm.Length <= searchRadius)
                    neighbours.Add((new Site(cell, basis), arm));
            }
        }

        // Distances are rounded, so that the atoms of one shell keep the order in which they were found.
        return neighbours.OrderBy(neighbour => Math.Round(neighbour.Arm.Length, 5));
    }

    /// <summary>This site's position.</summary>
    public Vec3 In(Crystal host) => Cell + host.Atoms[Basis].Fractional + Offset;
}
