using Dft.Numerics.Corrector;

namespace Dft.Numerics.Extended;

/// <summary>Two neighbours of the perfect crystal, where they are now, and their relative displacement less whole Burgers vectors.</summary>
internal readonly record struct CoreBond(Vec3 From, Vec3 To, Vec3 Misfit)
{
    /// <summary>A bond with more misfit than this share of b is in the core. Around a compact screw, those lie within 0.8 spacings.</summary>
    private const double InCore = 0.2;

    /// <summary>Vitek's differential displacements among some atoms.</summary>
    /// <param name="line">The dislocation.</param>
    /// <param name="sites">The atoms' sites.</param>
    /// <param name="displacements">Their whole displacements.</param>
    public static ImmutableArray<CoreBond> Among(DislocationLine line, IReadOnlyList<Site> sites, IReadOnlyList<Vec3> displacements)
    {
        Vec3[] homes = [.. sites.Select(site => site.In(line.Cell) * line.Cell.Cell)];
        static Vec3 Less(Vec3 vector, Vec3 period) => vector - Math.Round(vector.Dot(period) / period.LengthSquared) * period;
        double reach = 1.08 * line.Cell.NearestNeighbourDistance;
        return [.. from i in Enumerable.Range(0, homes.Length)
                   from j in Enumerable.Range(0, i)
                   where Less(homes[j] - homes[i], line.Period).Length < reach
                   select new CoreBond(homes[i] + displacements[i], homes[j] + displacements[j], Less(displacements[j] - displacements[i], line.Burgers))];
    }

    /// <summary>A extendedCore that also runs through the core's bonds that are further than a distance from this one, or null if none is.</summary>
    public static ExtendedCore? Following(ExtendedCore extendedCore, IEnumerable<CoreBond> bonds, Vec3 burgers, double distance) =>
        bonds.Where(bond => bond.Misfit.Length > InCore * burgers.Length).Select(bond => (bond.From + bond.To) / 2).Where(middle => extendedCore.Distance(middle) > distance).ToArray() is [_, ..] strays
            ? extendedCore with { Points = extendedCore.Points.AddRange(strays) } : null;
}
