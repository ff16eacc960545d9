using Dft.Numerics.Potentials;

namespace Dft.Numerics.Crystals;

/// <summary>The crystals that a job can name. The cubic ones use the conventional cube.</summary>
internal enum StandardLattice
{
    Hcp,
    Fcc,
    Bcc,
    Diamond,
}

internal static class StandardLattices
{
    private static readonly Vec3[] FaceCentres = [new(0, 0, 0), new(0, 0.5, 0.5), new(0.5, 0, 0.5), new(0.5, 0.5, 0)];

    /// <summary>The height <paramref name="c"/> counts for hcp only, where it defaults to that of packed spheres.</summary>
    public static Crystal Build(this StandardLattice lattice, Ion ion, double a, double? c = null)
    {
        Vec3[] sites = lattice switch
        {
            StandardLattice.Hcp => [new(0, 0, 0), new(1.0 / 3, 2.0 / 3, 0.5)],
            StandardLattice.Fcc => FaceCentres,
            StandardLattice.Bcc => [new(0, 0, 0), new(0.5, 0.5, 0.5)],
            _ => [.. FaceCentres, .. FaceCentres.Select(site => site + new Vec3(0.25, 0.25, 0.25))],
        };
        var cell = lattice == StandardLattice.Hcp
            ? new Mat3(new(a, 0, 0), new(-a / 2, a * Math.Sqrt(3) / 2, 0), new(0, 0, c ?? a * Math.Sqrt(8.0 / 3)))
            : a * Mat3.Identity;
        return new(cell, [.. sites.Select(site => new Atom(ion, site))]);
    }
}
