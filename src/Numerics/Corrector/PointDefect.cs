using Dft.Numerics.Crystals;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Corrector;

/// <summary>A site of the host crystal: one atom of its basis, in one cell.</summary>
internal readonly record struct Site(Int3 Cell, int Basis)
{
    /// <summary>The site at a position given in units of the cell's vectors, if one is within a tolerance along each.</summary>
    public static Site? At(Crystal host, Vec3 position, double tolerance)
    {
        int basis = Enumerable.Range(0, host.Atoms.Length).MinBy(b => (position - host.Atoms[b].Fractional).Remainder.MaxAbs);
        var offset = position - host.Atoms[basis].Fractional;
        return offset.Remainder.MaxAbs <= tolerance ? new(offset.Round(), basis) : null;
    }

    /// <summary>In units of the cell's vectors.</summary>
    public Vec3 In(Crystal host) => Cell + host.Atoms[Basis].Fractional;
}

/// <summary>A site whose atom is replaced by a solute, or by nothing.</summary>
internal readonly record struct PointDefect(Site Site, Ion? Solute)
{
    /// <summary>The ion that it takes away, with sign −1, and the one that it adds, with sign 1.</summary>
    public IEnumerable<(Ion Ion, Site Site, int Sign)> Exchanges(Crystal host) => Solute is null
        ? [(host.Atoms[Site.Basis].Ion, Site, -1)] : [(host.Atoms[Site.Basis].Ion, Site, -1), (Solute, Site, 1)];

    /// <summary>The non-local ions that some defects exchange, in the order in which a predictor's unit cell tries them.</summary>
    public static ImmutableArray<Ion> Guests(Crystal host, IEnumerable<PointDefect> defects) =>
        [.. defects.SelectMany(defect => defect.Exchanges(host)).Select(change => change.Ion).Where(ion => ion.IsNonlocal).Distinct()];
}
