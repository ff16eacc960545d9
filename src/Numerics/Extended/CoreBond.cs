using Dft.Numerics.Corrector;

namespace Dft.Numerics.Extended;

/// <summary>
/// Two atoms near a dislocation that were neighbours in the perfect crystal. It is one arrow of a
/// differential-displacement map (Vitek, Perrin and Bowen, Phil. Mag., 1970), which shows where the core is.
/// </summary>
/// <param name="From">Where one atom is now.</param>
/// <param name="To">Where the other is now.</param>
/// <param name="Misfit">Their relative displacement, less whole Burgers vectors.</param>
internal readonly record struct CoreBond(Vec3 From, Vec3 To, Vec3 Misfit)
{
    /// <summary>
    /// A bond whose misfit is more than this share of the Burgers vector is in the core. Around a compact
    /// screw, such bonds lie within 0.8 spacings.
    /// </summary>
    private const double CoreMisfit = 0.2;

    /// <summary>Atoms are neighbours within this many nearest-neighbour distances.</summary>
    private const double NeighbourRange = 1.08;

    /// <summary>The bonds among some atoms of one period of a dislocation.</summary>
    /// <param name="line">The dislocation.</param>
    /// <param name="sites">The atoms' sites.</param>
    /// <param name="displacements">Their whole displacements from those sites.</param>
    public static ImmutableArray<CoreBond> Among(
        DislocationLine line,
        IReadOnlyList<Site> sites,
        IReadOnlyList<Vec3> displacements
    )
    {
        Vec3[] perfect = [.. sites.Select(line.PerfectPosition)];
        double reach = NeighbourRange * line.Cell.NearestNeighbourDistance;
        List<CoreBond> bonds = [];
        for (int i = 0; i < perfect.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                if (NearestImage.Along(line.Period, perfect[j] - perfect[i]).Length < reach)
                {
                    Vec3 misfit = NearestImage.Along(line.Burgers, displacements[j] - displacements[i]);
                    Vec3 from = perfect[i] + displacements[i];
                    Vec3 to = perfect[j] + displacements[j];
                    bonds.Add(new CoreBond(from, to, misfit));
                }
            }
        }

        return [.. bonds];
    }

    /// <summary>
    /// Widens a core to follow its misfit (docs/method.md, "Dislocations and faults"). It gains a line
    /// through each bond that is in the core by its misfit, but lies further from it than a distance.
    /// Returns null if there is no such bond.
    /// </summary>
    public static ExtendedCore? Widened(
        ExtendedCore extendedCore,
        IEnumerable<CoreBond> bonds,
        Vec3 burgers,
        double distance
    )
    {
        List<Vec3> newPoints = [];
        foreach (CoreBond bond in bonds)
        {
            Vec3 middle = (bond.From + bond.To) / 2;
            bool isInCore = bond.Misfit.Length > CoreMisfit * burgers.Length;
            if (isInCore && extendedCore.Distance(middle) > distance)
            {
                newPoints.Add(middle);
            }
        }

        if (newPoints.Count == 0)
        {
            return null;
        }

        return extendedCore with
        {
            Points = extendedCore.Points.AddRange(newPoints),
        };
    }
}
