using Dft.Numerics.Bulk;
using Dft.Numerics.CoarseGraining;
using Dft.Numerics.Corrector;
using Dft.Numerics.Extended;
using Dft.Numerics.Inputs;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems.Faults;

/// <summary>The curve of one fault in an endless crystal, by the coarse-grained method.</summary>
internal sealed record EmbeddedFaultProblem(Model Model, PlanarFault Fault) : FaultProblem(Model, Fault)
{
    private const string FinishedSlips = "finished slips 1";

    public QuadratureRule Rule { get; init; } = QuadratureRule.Gauss;

    public override Method Method => MethodOf(Rule);

    public override IEnumerable<string> Warnings() => RuleOn(Plane()).Warnings();

    public override double PeakBytes()
    {
        var plane = Plane();
        return SlipRegion.PeakBytes(RuleOn(plane), plane.ExtendedCore, Relax);
    }

    public override EmbeddedFaultPlan Plan()
    {
        var plane = Plane();
        var rule = RuleOn(plane);
        var predictor = BulkCell.AsPredictor(rule, Relax);
        var region = SlipRegion.Planned(rule, predictor.Settings, plane.ExtendedCore);
        foreach (var site in SpectrumSites)
            region.ForForces.RequireSampled(site, site * Model.Crystal.Cell);

        return new EmbeddedFaultPlan(this, region, predictor);
    }

    public override async Task<Result> Solve(Workspace workspace)
    {
        var plane = Plane();
        var rule = RuleOn(plane);
        var bulk = await BulkCell.AsPredictor(rule, Relax).Solve(workspace.Cells);
        var bookmark = workspace.Strand.Bookmark(FinishedSlips, Vec3.Flatten(Slips()));
        List<double> energies = [.. bookmark.Stored?.Numbers("energies") ?? [0]];
        if (bookmark.Stored is { } stored)
            workspace.Log.History.Restore(stored, bulk.Host.Species);

        FieldMap? fields = null;
        foreach (var slip in Slips().Skip(energies.Count - 1))
        {
            if (fields is not null)
                bookmark.Save(Saved(energies, workspace.Log.History));

            var log = workspace.Log.ForPart($"slip {energies.Count} of {Fault.Steps}, ");

            // Each half of the crystal slides by half of the slip.
            Vec3 SlipOf(Site site) => plane.SideOf(site.In(plane.Cell) * plane.Cell.Cell) * slip / 2;
            var region = SlipRegion.Around(rule, bulk.Host, bulk.Settings, plane.ExtendedCore, SlipOf);
            log.Record(EmbeddedFaultPlan.DiscretisationOf(region, bulk.Settings));

            var predictor = new Predictor(region.Block, bulk.Electrons, bulk.Settings);
            var core = new SlippedCore(workspace.Strand, predictor, region);
            var halves = new RigidHalfCrystals(region, plane);
            if (Relax)
                await core.Relax(halves, Relaxer, Model.Overrides, log);

            (double energy, fields) = await core.ExcessEnergy(halves, log);
            energies.Add(energy / plane.Area);
        }

        return new FaultResult
        {
            Bulk = PerfectCrystal.Of(bulk.Electrons),
            Fields = fields,
            Curve = new FaultCurve([.. energies]),
        };
    }

    /// <summary>Of the slips that are finished, a checkpoint needs only the energies.</summary>
    private static SavedState Saved(List<double> energies, RunHistory history)
    {
        var state = new SavedState(FinishedSlips);
        state.Put("energies", [.. energies]);
        history.Save(state);
        return state;
    }

    private FaultRule RuleOn(SlipPlane plane) => new(Model with { Crystal = plane.Cell }, Rule);
}

/// <param name="Problem">What is planned.</param>
/// <param name="Region">Where its electrons are computed, before any slip.</param>
/// <param name="Predictor">The calculation of its unit cell.</param>
internal sealed record EmbeddedFaultPlan(EmbeddedFaultProblem Problem, SlipRegion Region, BulkCell Predictor)
    : Plan
{
    public override CoarseGrainedDiscretisation Discretisation =>
        DiscretisationOf(Region, Predictor.Settings);

    /// <summary>
    /// The crystal is endless, so the atoms that are reported are those whose energies count.
    /// </summary>
    public static CoarseGrainedDiscretisation DiscretisationOf(
        SlipRegion region,
        UnitCellSettings predictor
    ) => region.Discretisation(predictor, region.CountedAtoms.Length, sites: region.Block.Sites.Length);

    public override double OrbitalWork() => KPointCost.Of(Predictor).Work;

    /// <summary>
    /// Each slip is a calculation, but a baseline that follows the atoms keeps their loops short.
    /// </summary>
    public override IEnumerable<QuadratureLoad> Quadratures()
    {
        int slips = Problem.Fault.Steps;
        double energies = SlipRegion.EnergyPasses * (slips + 1) / 2;
        double relaxations = Problem.Relax ? slips * CoarseGrainedCost.RelaxationPasses : 0;
        return CoarseGrainedCost.Quadratures(Region.ForForces, energies + relaxations);
    }
}
