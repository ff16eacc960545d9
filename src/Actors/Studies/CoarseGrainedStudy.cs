using Dft.Actors.Coordination;
using Dft.Numerics.Algebra;
using Dft.Numerics.Corrector;
using Dft.Numerics.Energies;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;

namespace Dft.Actors.Studies;

/// <summary>Algorithm 1 of the paper: the relaxation of the atoms, around the self-consistency of the corrector.</summary>
internal sealed class CoarseGrainedStudy(IWorkforce workforce, UnitCells unitCells, Notebook notebook)
{
    public async Task Run(Study study, Elasticity? elasticity)
    {
        var rules = new Rules(study);
        var start = await Unrelaxed("", study, notebook.Describe);
        var (plan, state) = (start.Plan, start.State);
        var surroundings = study.Relax && plan.Specimen is { } specimen ? new Surroundings(unitCells, plan, specimen, elasticity!, rules) : null;
        var relaxation = study.Relax ? Relaxation.From(plan.Springs(elasticity), plan.Driving(start.Forces)) : null;

        while (relaxation is not null && (relaxation.LargestForce > rules.ForceTolerance || state.Residual > rules.ScfToleranceAtRest))
        {
            double tolerance = rules.ScfToleranceFor(relaxation.LargestForce);
            var configuration = state.Configuration;
            if (relaxation.LargestForce > rules.ForceTolerance)
            {
                if (relaxation.Steps == rules.MaxRelaxationSteps) throw GiveUp(plan, state, relaxation);
                relaxation = relaxation.Moved();
                notebook.Note(found => found with { RelaxationSteps = found.RelaxationSteps + 1 });
                var displacements = surroundings is null ? plan.Spread(relaxation.Displacements) : await surroundings.Follow(relaxation.Displacements);
                if (surroundings is not null && rules.Grown(surroundings.EdgeStrain) is { } grown)
                {
                    await Run(grown, elasticity);
                    return;
                }

                configuration = new(configuration.Predictor, plan.Sampling, plan.Displaced(displacements));
            }

            state = await start.Loop.Converge($"relaxation step {relaxation.Steps}, self-consistency", configuration, state, tolerance, relaxation.PassesTo(rules.ForceTolerance));
            relaxation = relaxation.Feeling(plan.Driving(await start.Loop.Forces(state, plan.Resolved)));
        }

        double gained = relaxation?.Energy ?? 0;
        notebook.Note(found => found with
        {
            FormationEnergy = start.FormationEnergy.Value + gained,
            ColdFormationEnergy = start.FormationEnergy.AtZeroSmearing(study.Smearing) + gained,
            RelaxationEnergy = relaxation?.Energy,
            FreeEnergyPerAtom = plan.Block.Periodic ? (start.FreeEnergy + gained) / plan.Atoms : null,
            ResolvedAtoms = plan.Describe(state.Configuration.Atoms, relaxation?.Forces ?? start.Forces),
            ElasticField = surroundings?.Describe(),
        });
        if (surroundings?.EdgeStrain > Rules.LargestEdgeStrain)
            notebook.Warn($"the strain at the edge of the resolved atoms is {surroundings.EdgeStrain:P1}, too large for the Cauchy-Born rule; raise numerics.resolved_radius");
        if (study.ErrorBar) await EstimateError(study, start, gained, surroundings?.SizeError(relaxation!.Displacements));
    }

    private async Task<Start> Unrelaxed(string stage, Study study, Action<UnitCellSettings, UnitCellSolution, CoarseGrainedPlan>? onPlanned = null)
    {
        var (bulk, cell) = await unitCells.Bulk(study, new Rules(study).Predictor());
        var plan = CoarseGrainedPlan.For(study, UnitCells.Shuffled(study.Crystal, study.Deformation, bulk), cell);
        onPlanned?.Invoke(cell, bulk.Electrons, plan);

        var configuration = new Configuration(new(plan.Block, bulk.Electrons, cell), plan.Sampling, plan.Block.Defective);
        var loop = new CorrectorLoop(workforce, notebook, plan.Settings, configuration);
        int later = study.Relax ? CostEstimate.RelaxationPasses : 0;
        var state = await loop.Converge(stage + "self-consistency", configuration, null, plan.Settings.Tolerance, plan.Settings.CouplingPoints + later);
        var (change, perAtom) = (await loop.FreeEnergyChange(stage + "formation energy", state, later), PerfectCrystal.Of(bulk.Electrons).FreeEnergyPerAtom);
        return new(cell, plan, loop, state, await loop.Forces(state, plan.Resolved), change - study.ReservoirEnergy(perAtom), change.Value + perAtom.Value * plan.Block.Perfect.Atoms.Length);
    }

    private async Task EstimateError(Study study, Start start, double relaxationEnergy, ErrorSource? size)
    {
        var unrelaxed = study with { Relax = false };
        if (study.Relax) start = await Unrelaxed("error bar: ", unrelaxed);
        List<ErrorSource> sources = [];
        foreach (var (name, variation) in ErrorBar.Variations(unrelaxed, start.Cell, start.Plan.Settings))
        {
            var raised = await Unrelaxed($"error bar, {name}: ", variation);
            sources.Add(ErrorBar.Compare(name, (raised.FormationEnergy - start.FormationEnergy).Value, start.ForcesBySite(), raised.ForcesBySite(), relaxationEnergy));
        }

        // Until atoms move, the electrons see an endless crystal, whatever the specimen.
        if (study.Atoms is not null) sources.Add(size ?? new("size", 0, 0));
        notebook.Note(found => found with { ErrorBar = new([.. sources]) });
    }

    private NotConvergedException GiveUp(CoarseGrainedPlan plan, SelfConsistency state, Relaxation relaxation)
    {
        notebook.Note(found => found with { ResolvedAtoms = plan.Describe(state.Configuration.Atoms, relaxation.Forces) });
        return NotConvergedException.Atoms(relaxation.LargestForce, relaxation.Steps);
    }

    /// <summary>The solved defect, with every atom on its site.</summary>
    private sealed record Start(UnitCellSettings Cell, CoarseGrainedPlan Plan, CorrectorLoop Loop, SelfConsistency State, Vec3[] Forces, Thermal FormationEnergy, double FreeEnergy)
    {
        /// <summary>In an order that does not depend on the size of the block.</summary>
        public Vec3[] ForcesBySite() => [.. Plan.Resolved.Zip(Forces).OrderBy(pair => Plan.Block.Sites[pair.First].ToString(), StringComparer.Ordinal).Select(pair => pair.Second)];
    }
}
