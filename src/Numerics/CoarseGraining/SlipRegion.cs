using Dft.Numerics.Bulk;
using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Relaxations;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.CoarseGraining;

/// <summary>
/// The geometry of the calculation around a dislocation or a fault. Outwards from the core lie:
/// <list type="number">
/// <item>the resolved atoms;</item>
/// <item>a handover zone, in which the atoms' energies give way to the continuum's;</item>
/// <item>the last sampling points;</item>
/// <item>
/// beyond those points' boxes, a zone in which the displacement is reduced smoothly to zero, so that the
/// fields are periodic and can be Fourier transformed. The electrons screen whatever that zone does.
/// </item>
/// </list>
/// A "correction" is an atom's displacement beyond the slip that the defect gives it; it has nothing to do
/// with the electrons' corrector. See docs/method.md, "Dislocations and faults".
/// </summary>
/// <param name="ForForces">Samples enough for the resolved atoms' forces.</param>
/// <param name="ForEnergy">Samples the handover zone too, on the same block.</param>
internal sealed record SlipRegion(CoreRegion ForForces, CoreRegion ForEnergy)
{
    /// <summary>
    /// The energy's loop has more points than the forces', and typically costs so many of theirs.
    /// </summary>
    public const double EnergyPasses = 1.6 * CoarseGrainedCost.LoopPasses;

    /// <summary>The handover's two ends, in nearest-neighbour distances past the resolved radius.</summary>
    private const double HandoverStart = -0.35;
    private const double HandoverEnd = 1;

    /// <summary>The displacement is reduced to zero over this many nearest-neighbour distances.</summary>
    private const double FadeWidth = 2.5;

    /// <summary>The host's nearest-neighbour distance.</summary>
    public double Spacing { get; } = ForForces.Block.Host.NearestNeighbourDistance;

    public DefectBlock Block => ForForces.Block;

    public ImmutableArray<int> Resolved => ForForces.Resolved;

    public double ResolvedRadius => ForForces.Settings.ResolvedRadius;

    /// <summary>How far from the core the atoms' energies count.</summary>
    public double Reach => ResolvedRadius + HandoverEnd * Spacing;

    /// <summary>The atoms whose energies count, each with its <see cref="AtomisticShare"/>.</summary>
    public (int Atom, double Share)[] CountedAtoms =>
        [.. Block.AtomsWithin(Reach).Select(atom => (atom, AtomisticShare(Block.DistanceToCore(atom))))];

    /// <param name="rule">Chooses the settings.</param>
    /// <param name="host">The rule's crystal, with its shuffle.</param>
    /// <param name="predictor">The settings of its unit cell.</param>
    /// <param name="core">The defect's core.</param>
    /// <param name="slip">Each site's displacement before any relaxation.</param>
    public static SlipRegion Around(
        CorrectorRule rule,
        Crystal host,
        UnitCellSettings predictor,
        ExtendedCore core,
        Func<Site, Vec3> slip
    )
    {
        var (forForces, forEnergy, repeat) = Layout(rule, predictor, core);
        var block = new DefectBlock(
            host,
            forForces.Quadrature.CellGrid,
            repeat,
            periodic: false,
            [],
            core,
            slip
        );
        var resolved = block.AtomsWithin(forForces.ResolvedRadius);
        if (resolved.Length < 2)
        {
            throw new CalculationException(
                $"fewer than two atoms are resolved within {forForces.ResolvedRadius:0.#} bohr; "
                    + "raise numerics.resolved_radius and numerics.full_radius"
            );
        }

        CoreRegion Sampled(CorrectorSettings settings)
        {
            var sampling = new SamplingPoints(
                block,
                settings.FullRadius,
                settings.SampledRadius,
                useSymmetry: false
            );
            return new CoreRegion(settings, block, sampling, resolved);
        }

        return new SlipRegion(Sampled(forForces), Sampled(forEnergy));
    }

    /// <summary>
    /// The region with every atom on its site, after a check that its quadratures can be made.
    /// </summary>
    public static SlipRegion Planned(CorrectorRule rule, UnitCellSettings predictor, ExtendedCore core)
    {
        rule.CheckBoxes(predictor);
        return Around(rule, rule.Model.Crystal, predictor, core, slip: _ => default);
    }

    /// <summary>The peak memory of a calculation around a core, without building its region.</summary>
    public static double PeakBytes(CorrectorRule rule, ExtendedCore core, bool relax)
    {
        var predictor = BulkCell.AsPredictor(rule, relax);
        return CoarseGrainedCost.Bytes(predictor, Layout(rule, predictor.Settings, core).Repeat, relax);
    }

    /// <summary>It counts the energy's sampling points, and gives the radii that a job would set.</summary>
    /// <param name="predictor">The settings of the unit cell.</param>
    /// <param name="atoms">The number in the specimen.</param>
    /// <param name="sites">The number of the perfect crystal's sites that the specimen covers.</param>
    public CoarseGrainedDiscretisation Discretisation(UnitCellSettings predictor, long atoms, long sites) =>
        (ForEnergy with { Settings = ForForces.Settings }).Discretisation(predictor, atoms, sites);

    /// <summary>How much of the energy at a distance from the core is the atoms', from one to zero.</summary>
    public double AtomisticShare(double distance) =>
        Window.HalfCosine(distance, ResolvedRadius + HandoverStart * Spacing, Reach);

    /// <summary>
    /// The atoms as the electrons see them, from the correction of every atom of the block.
    /// </summary>
    public Crystal Displaced(IReadOnlyList<Vec3> corrections)
    {
        double start = FadeStart(ForEnergy.Settings);
        double end = start + FadeWidth * Spacing;

        Vec3 Displacement(Vec3 correction, int atom) =>
            Window.HalfCosine(Block.DistanceToCore(atom), start, end) * (Block.Slips[atom] + correction);

        return Block.Defective.Displaced([.. corrections.Select(Displacement)]);
    }

    public SpringModel Springs(double bulkModulus, Mat3 freedom) =>
        new(Displaced(new Vec3[Block.Sites.Length]), Resolved, bulkModulus)
        {
            Freedom = freedom,
            KeepsCentre = true,
        };

    /// <summary>The two sets of radii, and the block's extent in cells.</summary>
    private static (CorrectorSettings ForForces, CorrectorSettings ForEnergy, Int3 Repeat) Layout(
        CorrectorRule rule,
        UnitCellSettings predictor,
        ExtendedCore core
    )
    {
        double spacing = rule.Model.Crystal.NearestNeighbourDistance;
        var forForces = rule.Settings(predictor);
        var forEnergy = forForces with
        {
            FullRadius = forForces.FullRadius + HandoverEnd * spacing,
            SampledRadius = forForces.SampledRadius + HandoverEnd * spacing,
        };
        var repeat = core.Window(predictor.Grid, FadeStart(forEnergy) + FadeWidth * spacing);
        return (forForces, forEnergy, repeat);
    }

    /// <summary>
    /// Past the last sampling point, and past two thirds of every fully sampled point's box.
    /// </summary>
    private static double FadeStart(CorrectorSettings settings)
    {
        double widestBox = settings.Levels.Max(level => level.BoxHalfWidth);
        return Math.Max(settings.SampledRadius, settings.FullRadius + widestBox * 2 / 3);
    }
}
