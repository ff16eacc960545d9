using Dft.Numerics.Crystals;

namespace Dft.Numerics.Corrector;

/// <summary>A site of the host crystal: one atom of its basis, in one cell. An interstitial site lies at an offset from that atom.</summary>
internal readonly record struct Site(Int3 Cell, int Basis, Vec3 Offset = default)
{
    public bool IsInterstitial => Offset != default;

    /// <summary>The site at a position given in units of the cell's vectors, if one is within a tolerance along each.</summary>
    public static Site? At(Crystal host, Vec3 position, double tolerance)
    {
        int basis = Enumerable.Range(0, host.Atoms.Length).MinBy(b => (position - host.Atoms[b].Fractional).Remainder.MaxAbs);
        var offset = position - host.Atoms[basis].Fractional;
        return offset.Remainder.MaxAbs <= tolerance ? new(offset.Round(), basis) : null;
    }

    /// <summary>Any position, measured from the nearest atom.</summary>
    public static Site Beside(Crystal host, Vec3 position)
    {
        var lattice = new Lattice(host.Cell);
        int basis = Enumerable.Range(0, host.Atoms.Length).MinBy(b => Math.Round(lattice.Distance(position - host.Atoms[b].Fractional), 6));
        var offset = lattice.NearestImage(position - host.Atoms[basis].Fractional);
        return new((position - host.Atoms[basis].Fractional - offset).Round(), basis, offset);
    }

    /// <summary>The atoms within a radius of a position, nearest first.</summary>
    public static IEnumerable<(Site Site, Vec3 Arm)> Around(Crystal host, Vec3 position, double radius)
    {
        var reach = Lattice.Reach(host.Cell, radius + 1e-6);
        return from atom in host.Atoms.Index()
               let centre = position - atom.Item.Fractional
               from cell in Int3.Between((centre - reach).Ceiling(), (centre + reach).Floor())
               let arm = (cell - centre) * host.Cell
               where arm.Length <= radius + 1e-6
               orderby Math.Round(arm.Length, 5)
               select (new Site(cell, atom.Index), arm);
    }

    /// <summary>In units of the cell's vectors.</summary>
    public Vec3 In(Crystal host) => Cell + host.Atoms[Basis].Fractional + Offset;
}
