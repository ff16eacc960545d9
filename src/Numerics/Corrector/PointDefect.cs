using Dft.Numerics.Crystals;
using Dft.Numerics.Potentials;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Corrector;

/// <summary>A site whose atom is replaced by a solute or by nothing, or an interstitial site that a solute fills.</summary>
internal readonly record struct PointDefect(Site Site, Ion? Solute)
{
    public int AtomsAdded => Site.IsInterstitial ? 1 : Solute is null ? -1 : 0;

    /// <summary>The non-local ions that some defects exchange, on their sites of the unit cell.</summary>
    public static ImmutableArray<ExchangedIon> ExchangedIons(Crystal host, IEnumerable<PointDefect> defects) => [.. defects.SelectMany(defect => defect.Exchanges(host))
        .Where(change => change.Ion.IsNonlocal).Select(change => new ExchangedIon(change.Ion, change.Site.Basis, change.Site.Offset)).Distinct()];

    /// <summary>The ion that it takes away, with sign −1, and the one that it adds, with sign 1.</summary>
    public IEnumerable<(Ion Ion, Site Site, int Sign)> Exchanges(Crystal host)
    {
        if (!Site.IsInterstitial) yield return (host.Atoms[Site.Basis].Ion, Site, -1);
        if (Solute is not null) yield return (Solute, Site, 1);
    }

    /// <summary>The one defect that stands for this one and for all its images under a group and the lattice.</summary>
    public PointDefect Representative(Crystal host, IEnumerable<SymmetryOperation> group)
    {
        var position = Site.In(host);
        var first = group.Select(operation => operation.Apply(position)).Select(image => image - (image + 1e-4 * (Vec3)Int3.One).Floor())
            .MinBy(image => (Math.Round(image.X, 4), Math.Round(image.Y, 4), Math.Round(image.Z, 4)));
        return this with { Site = Site.IsInterstitial ? Site.Beside(host, Vec3.Of(axis => Math.Round(first[axis], 10))) : Site.At(host, first, 1e-3)!.Value };
    }
}
