using Dft.Numerics.Bulk;
using Dft.Numerics.CoarseGraining;
using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Inputs;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Problems.PointDefects;

/// <summary>
/// Point defects by the paper's coarse-grained method (§6.2), in a supercell or in a large specimen. With no
/// defects it gives back the perfect crystal, which tests the method.
/// </summary>
internal abstract record CoarseGrainedDefectProblem(Model Model, ImmutableArray<PointDefect> Defects)
    : PointDefectProblem(Model, Defects)
{
    /// <summary>Unless atoms relax, those within this many nearest-neighbour distances get forces.</summary>
    private const double UnrelaxedSpacings = 1.2;

    private const double LargestPlannedBytes = 64e9;

    public QuadratureRule Rule { get; init; } = QuadratureRule.Gauss;

    /// <summary>Whether the formation energy gets an <see cref="ErrorBar"/>.</summary>
    public bool EstimateError { get; init; }

    public override Method Method => MethodOf(Rule);

    public PointDefectRule CorrectorRule =>
        Model.IsGroundState
            ? new GroundStateRule(Model, Defects, DefaultResolvedRadius)
            : new PointDefectRule(Model, Rule, Defects, DefaultResolvedRadius);

    /// <summary>Whether the block's periodic images are real.</summary>
    protected abstract bool IsPeriodic { get; }

    /// <summary>The resolved radius, unless the user has set one.</summary>
    protected virtual double DefaultResolvedRadius =>
        Model.Crystal.NearestNeighbourDistance * (Relax ? ResolvedSpacings : UnrelaxedSpacings);

    /// <summary>The radius within which atoms relax, in nearest-neighbour distances.</summary>
    protected virtual double ResolvedSpacings => Model.Accuracy.ResolvedSpacings;

    public override IEnumerable<string> Warnings() => CorrectorRule.Warnings();

    /// <summary>The calculation of the perfect crystal that the corrector is measured from.</summary>
    public BulkCell PredictorCell()
    {
        var exchangedIons = PointDefect.ExchangedIons(Model.Crystal, Defects);
        return BulkCell.AsPredictor(CorrectorRule, Relax, exchangedIons);
    }

    public override double PeakBytes()
    {
        var predictor = PredictorCell();
        var settings = CorrectorRule.Settings(predictor.Settings);
        double bytes = CoarseGrainedCost.Bytes(predictor, BlockExtent(Model.Crystal, settings), Relax);

        // The basis is counted from the plan, which a job that is far too large may not be able to make.
        bool hasBasis = Model.IsGroundState && bytes < LargestPlannedBytes;
        return hasBasis && Plan() is GroundStatePlan plan ? bytes + plan.Cost.Bytes : bytes;
    }

    public override PointDefectPlan Plan()
    {
        var predictor = CorrectorRule.PredictorSettings();
        CorrectorRule.CheckBoxes(predictor);
        var plan = PlanAround(RegionIn(Model.Crystal, predictor), predictor);
        foreach (var site in SpectrumSites)
            plan.Region.RequireSampled(site, site * Model.Crystal.Cell);

        return plan.Region.Settings is LowRankSettings lowRank ? new GroundStatePlan(plan, lowRank) : plan;
    }

    /// <param name="host">The crystal with its shuffle, and without its strain.</param>
    /// <param name="predictor">The settings of its unit cell.</param>
    public CoreRegion RegionIn(Crystal host, UnitCellSettings predictor)
    {
        var settings = CorrectorRule.Settings(predictor);
        var grid = settings.Quadrature.CellGrid;
        var block = new DefectBlock(host, grid, BlockExtent(host, settings), IsPeriodic, Defects);
        var resolved = block.AtomsWithin(settings.ResolvedRadius);
        if (Relax && resolved.IsEmpty)
        {
            throw new CalculationException(
                $"no atom is resolved within {settings.ResolvedRadius:0.#} bohr, so none could relax; "
                    + "raise numerics.resolved_radius and numerics.full_radius"
            );
        }

        return new CoreRegion(settings, block, settings.SamplingPointsIn(block), resolved);
    }

    /// <summary>The plan of the whole specimen around a core.</summary>
    public abstract PointDefectPlan PlanAround(CoreRegion region, UnitCellSettings predictor);

    /// <summary>The extent in cells of the block on which fields are stored.</summary>
    protected abstract Int3 BlockExtent(Crystal host, CorrectorSettings settings);
}
