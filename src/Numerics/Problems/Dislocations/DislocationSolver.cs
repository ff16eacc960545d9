using Dft.Numerics.Bulk;
using Dft.Numerics.CoarseGraining;
using Dft.Numerics.Corrector;
using Dft.Numerics.Extended;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems.Dislocations;

/// <summary>
/// Starts a dislocation from its anisotropic elastic field, relaxes its core, and finds its energy. See
/// docs/method.md, "Dislocations and faults".
/// </summary>
internal sealed class DislocationSolver(
    DislocationProblem problem,
    ElasticDislocation elastic,
    Workspace workspace
)
{
    private const string GrowingCore = "growing dislocation core 1";

    private readonly DislocationRule rule = problem.RuleAlong(elastic.Line);

    private DislocationLine Line => elastic.Line;

    public async Task<DislocationResult> Solve()
    {
        var (faultEnergy, partialsAreBound) = await TestFault();
        var bulk = await BulkCell.AsPredictor(rule, problem.Relax).Solve(workspace.Cells);
        var (core, cylinder) = await SolveCore(bulk, partialsAreBound);

        var nodes = cylinder.Continuum.Equilibrate(core.Corrections);
        var (atomsEnergy, fields) = await core.ExcessEnergy(cylinder, workspace.Log);
        double excess =
            atomsEnergy / Line.Period.Length + cylinder.ContinuumEnergy(nodes, bulk.Electrons.Stress);
        double elasticEnergy = elastic.Prelogarithm * Math.Log(problem.Radius / Line.Burgers.Length);
        workspace.Earlier.KeepCore(problem, core);
        return new DislocationResult
        {
            Bulk = PerfectCrystal.Of(bulk.Electrons),
            Fields = fields,
            Mesh = cylinder.Continuum.Map(nodes),
            RelaxationEnergy = core.RelaxationEnergy,
            Line = Line,
            ExcessEnergy = excess,
            CoreEnergy = excess - elasticEnergy,
            Prelogarithm = elastic.Prelogarithm,
            FaultEnergy = faultEnergy,
            Bonds = cylinder.Bonds(core.Corrections),
            RepresentativeAtoms = cylinder.Continuum.RepresentativeAtoms,
        };
    }

    /// <summary>
    /// The energy γ of the fault that the dislocation would split on, and whether it holds the partials
    /// together: they repel with a force A/d per length, and so rest at a distance d = A/γ.
    /// </summary>
    private async Task<(double Energy, bool BindsPartials)> TestFault()
    {
        var stack = problem.PartialsFault(Line);
        var partial = stack.Plane.Partial(Line.Burgers);
        double energy = (await stack.Solve(workspace.Cells, [partial])).Energies[0];
        double strongestRepulsion = Math.Max(0, energy) * ElasticCylinder.WidestCore * Line.Burgers.Length;
        bool binds = elastic.Repulsion(partial) <= strongestRepulsion;
        if (!binds)
        {
            workspace.Log.Warn(
                "the fault between this dislocation's partials has too little energy to hold them within "
                    + $"{ElasticCylinder.WidestCore} Burgers vectors, so the core's structure "
                    + "and energy cannot be trusted, though the elastic slope can; "
                    + "lower the smearing, to 0.3 eV for Mg"
            );
        }

        return (energy, binds);
    }

    /// <summary>
    /// Relaxes the core if that was asked for, and enlarges its region as often as it spreads.
    /// </summary>
    private async Task<(SlippedCore Core, ElasticCylinder Cylinder)> SolveCore(
        BulkSolution bulk,
        bool mayGrow
    )
    {
        var log = workspace.Log;
        long atoms = Line.AtomsWithin(problem.Radius);
        var core = workspace.Earlier.CoreOf<SlippedCore>(problem) ?? CoreAround(Line.ExtendedCore, bulk);
        var bookmark = workspace.Strand.Bookmark(GrowingCore, [problem.Radius, core.Corrections.Length]);
        if (bookmark.Stored is { } stored)
            core = RestoreGrownCore(stored, bulk);

        while (true)
        {
            log.Record(DislocationPlan.DiscretisationOf(core.Region, bulk.Settings, atoms));
            var cylinder = new ElasticCylinder(core.Region, elastic, problem.Radius)
            {
                CoreMayGrow = mayGrow,
            };
            if (!problem.Relax)
                return (core, cylinder);

            await core.Relax(cylinder, problem.Relaxer, problem.Model.Overrides, log);
            if (cylinder.LargerCore(core.Corrections) is not { } spread)
            {
                WarnIfConfined(core, cylinder);
                return (core, cylinder);
            }

            var larger = CoreAround(spread, bulk);
            larger.ContinueFrom(core, cylinder);
            bookmark.Save(SavedGrownCore(larger, core.RelaxationEnergy!.Value));
            core = larger;
        }
    }

    /// <summary>Once a core has grown, a checkpoint needs nothing of the smaller ones.</summary>
    private SavedState SavedGrownCore(SlippedCore core, double relaxationEnergy)
    {
        var state = new SavedState(GrowingCore);
        state.PutVectors("core", core.Region.Block.ExtendedCore!.Points);
        state.PutVectors("corrections", core.Corrections);
        state.Put("relaxation energy", relaxationEnergy);
        workspace.Log.History.Save(state);
        return state;
    }

    private SlippedCore RestoreGrownCore(SavedState state, BulkSolution bulk)
    {
        var core = CoreAround(Line.ExtendedCore with { Points = [.. state.Vectors("core")] }, bulk);
        core.StartFrom(state.Vectors("corrections"), state.Number("relaxation energy"));
        workspace.Log.History.Restore(state, bulk.Host.Species);
        return core;
    }

    private SlippedCore CoreAround(ExtendedCore extent, BulkSolution bulk)
    {
        var region = SlipRegion.Around(rule, bulk.Host, bulk.Settings, extent, elastic.Displacement);
        return new SlippedCore(
            workspace.Strand,
            new Predictor(region.Block, bulk.Electrons, bulk.Settings),
            region
        );
    }

    private void WarnIfConfined(SlippedCore core, ElasticCylinder cylinder)
    {
        if (cylinder.SpreadCore(core.Corrections) is not null)
        {
            workspace.Log.Warn(
                "the core has spread towards the edge of the resolved atoms, which holds it there; "
                    + "raise numerics.resolved_radius, or start with a splitting"
            );
        }
    }
}
