using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Extended;
using Dft.Numerics.Mechanics;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Studies;

/// <summary>
/// The geometry of a dislocation's or a fault's calculation. Outwards from the extendedCore lie: the resolved atoms; the zone in which the
/// atoms' energies hand over to the continuum's; the sampling points; and, beyond their boxes, a zone in which the slip fades, so
/// that the window's periodic walls join. The electrons screen whatever that last zone does.
/// </summary>
/// <param name="Core">Samples enough for the resolved atoms' forces.</param>
/// <param name="Whole">Samples enough for the energy, on the same block.</param>
internal sealed record ExtendedPlan(CoarseGrainedPlan Core, CoarseGrainedPlan Whole)
{
    /// <summary>The resolved atoms follow a dislocation's core until it is this many Burgers vectors wide.</summary>
    public const int WidestCore = 12;

    /// <summary>The handover runs from and to this many nearest-neighbour distances past the resolved radius.</summary>
    private const double HandoverStart = -0.35, HandoverEnd = 1;

    /// <summary>The slip fades over this many nearest-neighbour distances.</summary>
    private const double FadeWidth = 2.5;

    private readonly double spacing = Core.Block.Host.NearestNeighbourDistance;

    public DefectCell Block => Core.Block;

    /// <summary>How far from the extendedCore the atoms' energies count.</summary>
    public double Reach => Core.Settings.ResolvedRadius + HandoverEnd * spacing;

    /// <summary>The atoms whose energies count, with their shares.</summary>
    public (int Atom, double Share)[] Counted => [.. Block.AtomsWithin(Reach).Select(atom => (atom, Share(Block.DistanceToCore(atom))))];

    /// <param name="study">What was asked for, in its oriented cell.</param>
    /// <param name="host">That cell with its shuffle.</param>
    /// <param name="predictor">The settings of its unit cell.</param>
    /// <param name="extendedCore">The defect's core.</param>
    /// <param name="slip">Each site's displacement before any relaxation.</param>
    public static ExtendedPlan For(Study study, Crystal host, UnitCellSettings predictor, ExtendedCore extendedCore, Func<Site, Vec3> slip)
    {
        var (core, whole, repeat) = Layout(study, predictor, extendedCore);
        var block = new DefectCell(host, core.Quadrature.CellGrid, repeat, periodic: false, [], extendedCore, slip);
        var resolved = block.AtomsWithin(core.ResolvedRadius);
        if (resolved.Length < 2) throw new CalculationException($"fewer than two atoms are resolved within {core.ResolvedRadius:0.#} bohr; raise numerics.resolved_radius and numerics.full_radius");
        CoarseGrainedPlan Sampled(DefectSettings settings) => new(settings, block, new(block, settings.FullRadius, settings.SampledRadius, useSymmetry: false), resolved, null);
        return new(Sampled(core), Sampled(whole));
    }

    /// <summary>The two sets of radii, and the window's extent in cells.</summary>
    public static (DefectSettings Core, DefectSettings Whole, Int3 Repeat) Layout(Study study, UnitCellSettings predictor, ExtendedCore extendedCore)
    {
        var (core, spacing) = (new Rules(study).Defect(predictor), study.Crystal.NearestNeighbourDistance);
        var whole = core with { FullRadius = core.FullRadius + HandoverEnd * spacing, SampledRadius = core.SampledRadius + HandoverEnd * spacing };
        return (core, whole, extendedCore.Window(predictor.Grid, FadeStart(whole) + FadeWidth * spacing));
    }

    /// <summary>That of a cylinder which holds the counted atoms around a extendedCore, and a few rows of the mesh outside them.</summary>
    public double LeastRadius(DislocationLine line, ExtendedCore extendedCore) => extendedCore.Points.Max(point => extendedCore.Across(point - line.Centre).Length) + Reach + 3 * spacing;

    /// <summary>Whether a wider extendedCore is narrow enough to follow, inside a cylinder.</summary>
    public bool CanFollow(DislocationLine line, ExtendedCore extendedCore, double radius) => LeastRadius(line, extendedCore) <= radius
        && extendedCore.Points.All(point => extendedCore.Points.All(other => extendedCore.Across(point - other).Length <= (WidestCore + 1) * line.Burgers.Length));

    public ImmutableArray<CoreBond> Bonds(DislocationLine line, IReadOnlyList<Vec3> core) =>
        CoreBond.Among(line, [.. Core.Resolved.Select(atom => Block.Sites[atom])], [.. Core.Resolved.Select((atom, slot) => Block.Slips[atom] + core[slot])]);

    /// <summary>A wider extendedCore, if the core has spread half-way to the edge of the resolved atoms.</summary>
    public ExtendedCore? Outgrown(DislocationLine line, IEnumerable<CoreBond> bonds) => CoreBond.Following(Block.ExtendedCore!, bonds, line.Burgers, Math.Max(1.25 * spacing, Core.Settings.ResolvedRadius / 2));

    /// <summary>The resolved atoms' corrections, from those of every atom of an earlier plan's block.</summary>
    public Vec3[] Inherited(ExtendedPlan earlier, Vec3[] corrections) =>
        [.. Core.Resolved.Select(atom => earlier.Block.Sites.IndexOf(Block.Sites[atom]) is >= 0 and var known ? corrections[known] : default)];

    /// <summary>How much of the energy at a distance from the extendedCore is the atoms'.</summary>
    public double Share(double distance) => Window.HalfCosine(distance, Core.Settings.ResolvedRadius + HandoverStart * spacing, Reach);

    /// <summary>The atoms as the electrons see them, from each one's displacement beyond its slip.</summary>
    public Crystal Displaced(IReadOnlyList<Vec3> corrections) => Block.Defective.Displaced([.. corrections.Select((correction, atom) =>
        Window.HalfCosine(Block.DistanceToCore(atom), FadeStart(Whole.Settings), FadeStart(Whole.Settings) + FadeWidth * spacing) * (Block.Slips[atom] + correction))]);

    public SpringModel Springs(double bulkModulus, Mat3 freedom) => new(Displaced(new Vec3[Block.Sites.Length]), Core.Resolved, bulkModulus) { Freedom = freedom, KeepsCentre = true };

    /// <summary>Around a fault, the crystal on each side follows its outermost resolved atom, and so has no stress.</summary>
    public Vec3[] FollowingRigidly(IReadOnlyList<Vec3> core)
    {
        double Height(int atom) => Block.Sites[atom].In(Block.Host).Z;
        var (lowest, highest) = (Core.Resolved.MinBy(Height), Core.Resolved.MaxBy(Height));
        return [.. Block.Sites.Select((_, atom) => core[Core.Resolved.IndexOf(Core.Resolved.Contains(atom) ? atom : Height(atom) > Height(highest) ? highest : lowest)])];
    }

    private static double FadeStart(DefectSettings whole) => Math.Max(whole.SampledRadius, whole.FullRadius + whole.Levels.Max(level => level.BoxHalfWidth) * 2 / 3);
}
