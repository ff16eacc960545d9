using Dft.Numerics.CoarseGraining;
using Dft.Numerics.Corrector;
using Dft.Numerics.Extended;

namespace Dft.Numerics.Problems.Dislocations;

/// <summary>The cylinder of linear elasticity around the resolved atoms of a dislocation.</summary>
internal sealed class ElasticCylinder(SlipRegion region, ElasticDislocation dislocation, double radius)
    : SlipSurroundings(region)
{
    /// <summary>
    /// The resolved atoms follow a spreading core until it is this many Burgers vectors wide.
    /// </summary>
    public const int WidestCore = 12;

    /// <summary>The cylinder must hold this many rows of the mesh outside the atoms that count.</summary>
    private const int LeastRows = 3;

    /// <summary>A core has spread only once it has moved this many nearest-neighbour distances.</summary>
    private const double LeastSpread = 1.25;

    /// <summary>Whether the resolved region may follow the core as it spreads.</summary>
    public required bool CoreMayGrow { get; init; }

    public LineContinuum Continuum { get; } = new(dislocation, region.Block, region.Resolved, radius);

    public override double BulkModulus => dislocation.Elasticity.BulkModulus;

    public override bool NeedsLargerCore => LargerCore(Latest) is not null;

    private DislocationLine Line => dislocation.Line;

    /// <summary>The radius of the smallest cylinder that has room for a region around some core.</summary>
    public static double LeastRadius(SlipRegion region, DislocationLine line, ExtendedCore core)
    {
        double extent = core.Points.Max(point => core.Across(point - line.Centre).Length);
        return extent + region.Reach + LeastRows * region.Spacing;
    }

    public override Vec3[] Extend(Vec3[] corrections) =>
        Continuum.Atoms(Continuum.Equilibrate(corrections), corrections);

    /// <summary>The bonds among the resolved atoms, when those have some corrections.</summary>
    public ImmutableArray<CoreBond> Bonds(Vec3[] corrections)
    {
        var sites = Region.Resolved.Select(atom => Region.Block.Sites[atom]);
        var displacements = Region.Resolved.Select(
            (atom, slot) => Region.Block.Slips[atom] + corrections[slot]
        );
        return CoreBond.Among(Line, [.. sites], [.. displacements]);
    }

    /// <summary>The core as it has spread, if its misfit has come half-way to the region's edge.</summary>
    public ExtendedCore? SpreadCore(Vec3[] corrections)
    {
        double distance = Math.Max(LeastSpread * Region.Spacing, Region.ResolvedRadius / 2);
        return CoreBond.Widened(Region.Block.ExtendedCore!, Bonds(corrections), Line.Burgers, distance);
    }

    /// <summary>The <see cref="SpreadCore"/>, if the resolved region may follow it and has room to.</summary>
    public ExtendedCore? LargerCore(Vec3[] corrections)
    {
        if (!CoreMayGrow || SpreadCore(corrections) is not { } core)
            return null;

        double width = core.Points.Max(one => core.Points.Max(other => core.Across(one - other).Length));
        bool isNarrow = width <= (WidestCore + 1) * Line.Burgers.Length;
        return isNarrow && LeastRadius(Region, Line, core) <= radius ? core : null;
    }

    /// <summary>The continuum's share of the excess energy per length.</summary>
    /// <param name="nodes">The corrections of the mesh's nodes.</param>
    /// <param name="restingStress">The stress of the perfect crystal.</param>
    public double ContinuumEnergy(Vec3[] nodes, Mat3 restingStress)
    {
        var core = Region.Block.ExtendedCore!;
        return Continuum.Energy(nodes, restingStress, position =>
            1 - Region.AtomisticShare(core.Distance(position))
        );
    }
}
