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

/// <summary>Builds the crystal of each <see cref="StandardLattice"/>.</summary>
internal static class StandardLattices
{
    private static readonly Vec3[] FccSites =
    [
        new Vec3(0, 0, 0),
        new Vec3(0, 0.5, 0.5),
        new Vec3(0.5, 0, 0.5),
        new Vec3(0.5, 0.5, 0),
    ];

    /// <summary>The offset between diamond's two fcc sublattices.</summary>
    private static readonly Vec3 DiamondOffset = new(0.25, 0.25, 0.25);

    /// <summary>The crystal of one element.</summary>
    /// <param name="lattice">The structure.</param>
    /// <param name="ion">The element.</param>
    /// <param name="a">The lattice constant.</param>
    /// <param name="c">The height, for hcp only. It defaults to that of packed spheres, a √(8/3).</param>
    public static Crystal Build(this StandardLattice lattice, Ion ion, double a, double? c = null)
    {
        var cell = lattice == StandardLattice.Hcp ? HexagonalCell(a, c) : a * Mat3.Identity;
        return new Crystal(cell, [.. Sites(lattice).Select(site => new Atom(ion, site))]);
    }

    private static Mat3 HexagonalCell(double a, double? c)
    {
        double height = c ?? a * Math.Sqrt(8.0 / 3);
        var first = new Vec3(a, 0, 0);
        var second = new Vec3(-a / 2, a * Math.Sqrt(3) / 2, 0);
        var third = new Vec3(0, 0, height);
        return new Mat3(first, second, third);
    }

    /// <summary>The fractional positions of the atoms.</summary>
    private static Vec3[] Sites(StandardLattice lattice)
    {
        return lattice switch
        {
            StandardLattice.Hcp => [new Vec3(0, 0, 0), new Vec3(1.0 / 3, 2.0 / 3, 0.5)],
            StandardLattice.Fcc => FccSites,
            StandardLattice.Bcc => [new Vec3(0, 0, 0), new Vec3(0.5, 0.5, 0.5)],
            _ => [.. FccSites, .. FccSites.Select(site => site + DiamondOffset)],
        };
    }
}
