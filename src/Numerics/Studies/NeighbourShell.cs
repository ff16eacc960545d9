using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;

namespace Dft.Numerics.Studies;

/// <summary>The atoms around a place that the crystal's symmetry about that place makes equivalent.</summary>
/// <param name="Site">One of them.</param>
/// <param name="Distance">From the place.</param>
/// <param name="Count">How many there are.</param>
internal sealed record NeighbourShell(Site Site, double Distance, int Count)
{
    /// <summary>The nearest shells around a position in units of the cell's vectors. Equally distant ones that differ are listed apart.</summary>
    public static ImmutableArray<NeighbourShell> Around(Crystal crystal, Vec3 centre, int count)
    {
        Mat3[] rotations = [.. SpaceGroup.Of(crystal).Where(operation => (operation.Apply(centre) - centre).Remainder.MaxAbs < 1e-4).Select(operation => operation.Cartesian(crystal.Cell))];
        for (double radius = 2 * crystal.NearestNeighbourDistance; ; radius *= 1.5)
        {
            List<(NeighbourShell Shell, Vec3 Arm)> shells = [];
            var atoms = Site.Around(crystal, centre, radius).Where(atom => atom.Arm.Length > 1e-3)
                .OrderBy(atom => (Math.Round(atom.Arm.Length, 4), -Math.Round(atom.Arm.Z, 4), -Math.Round(atom.Arm.X, 4), -Math.Round(atom.Arm.Y, 4)));
            foreach (var (site, arm) in atoms)
            {
                int known = shells.FindIndex(shell => Array.Exists(rotations, rotation => (shell.Arm * rotation - arm).Length < 1e-3));
                if (known < 0) shells.Add((new(site, arm.Length, 1), arm));
                else shells[known] = (shells[known].Shell with { Count = shells[known].Shell.Count + 1 }, shells[known].Arm);
            }

            if (shells.Count > count) return [.. shells.Take(count).Select(shell => shell.Shell)];
        }
    }
}
