using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;

namespace Dft.Numerics.Problems.PointDefects;

/// <summary>The atoms around a place that the crystal's symmetry about that place makes equivalent.</summary>
/// <param name="Site">One of them.</param>
/// <param name="Distance">From the place.</param>
/// <param name="Count">How many there are.</param>
internal sealed record NeighbourShell(Site Site, double Distance, int Count)
{
    /// <summary>Two places that are nearer than this, in bohr, are the same.</summary>
    private const double SamePlace = 1e-3;

    /// <summary>
    /// The nearest shells. Those that are equally distant but not equivalent are listed apart.
    /// </summary>
    /// <param name="crystal">The host.</param>
    /// <param name="centre">The place, in units of the cell's vectors.</param>
    /// <param name="count">How many shells are wanted.</param>
    public static ImmutableArray<NeighbourShell> Around(Crystal crystal, Vec3 centre, int count)
    {
        Mat3[] rotations =
        [
            .. SpaceGroup
                .Of(crystal)
                .Where(operation => (operation.Apply(centre) - centre).Remainder.MaxAbs < 1e-4)
                .Select(operation => operation.Cartesian(crystal.Cell)),
        ];

        // The outermost shell found may be cut by the radius, so one more than is wanted must be found.
        for (double radius = 2 * crystal.NearestNeighbourDistance; ; radius *= 1.5)
        {
            var shells = Within(crystal, centre, radius, rotations);
            if (shells.Count > count)
                return [.. shells.Take(count)];
        }
    }

    private static List<NeighbourShell> Within(Crystal crystal, Vec3 centre, double radius, Mat3[] rotations)
    {
        // The order fixes which atom stands for each shell, and how equally distant shells are numbered.
        var atoms = Site.Around(crystal, centre, radius)
            .Where(atom => atom.Arm.Length > SamePlace)
            .OrderBy(atom => Math.Round(atom.Arm.Length, 4))
            .ThenByDescending(atom => Math.Round(atom.Arm.Z, 4))
            .ThenByDescending(atom => Math.Round(atom.Arm.X, 4))
            .ThenByDescending(atom => Math.Round(atom.Arm.Y, 4));

        bool AreEquivalent(Vec3 one, Vec3 other) =>
            Array.Exists(rotations, rotation => (one * rotation - other).Length < SamePlace);

        List<NeighbourShell> shells = [];
        List<Vec3> firstArms = [];
        foreach (var (site, arm) in atoms)
        {
            int known = firstArms.FindIndex(first => AreEquivalent(first, arm));
            if (known >= 0)
            {
                shells[known] = shells[known] with { Count = shells[known].Count + 1 };
            }
            else
            {
                shells.Add(new NeighbourShell(site, arm.Length, Count: 1));
                firstArms.Add(arm);
            }
        }

        return shells;
    }
}
