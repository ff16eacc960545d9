using Dft.Numerics.CoarseGraining;
using Dft.Numerics.Energies;
using Dft.Numerics.Extended;

namespace Dft.Numerics.Problems.Faults;

/// <summary>
/// The crystal on each side of a fault. Each half follows its outermost resolved atom rigidly, and so has no
/// stress.
/// </summary>
internal sealed class RigidHalfCrystals(SlipRegion region, SlipPlane plane) : SlipSurroundings(region)
{
    /// <summary>The slip is what is held, so atoms relax along the normal only.</summary>
    public override Mat3 Freedom => plane.Normal.Outer(plane.Normal);

    public override double BulkModulus => ElectronGas.RoughBulkModulus(plane.Cell.MeanDensity);

    public override Vec3[] Extend(Vec3[] corrections)
    {
        var block = Region.Block;
        var resolved = Region.Resolved;
        double Height(int atom) => block.Sites[atom].In(block.Host).Z;
        int lowest = resolved.MinBy(Height);
        int highest = resolved.MaxBy(Height);

        Vec3 CorrectionOf(int atom)
        {
            int outermost = Height(atom) > Height(highest) ? highest : lowest;
            int leader = resolved.Contains(atom) ? atom : outermost;
            return corrections[resolved.IndexOf(leader)];
        }

        return [.. Enumerable.Range(0, block.Sites.Length).Select(CorrectionOf)];
    }
}
