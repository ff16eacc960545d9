using Dft.Actors.Coordination;
using Dft.Numerics.Corrector;
using Dft.Numerics.Studies;

namespace Dft.Actors.Studies;

/// <summary>Algorithm 1 of the paper: the predictor from the unit cell, and the corrector from the sampling points.</summary>
internal sealed class CoarseGrainedStudy(IWorkforce workforce, UnitCells unitCells, Notebook notebook)
{
    public async Task Run(Study study)
    {
        var (bulk, cellSettings) = await unitCells.Bulk(study, new Rules(study).Predictor());
        var plan = CoarseGrainedPlan.For(study, UnitCells.Shuffled(study.Crystal, study.Deformation, bulk), cellSettings);
        notebook.Note(found => found with { Atoms = plan.Atoms, Bulk = bulk.Electrons, DefectSettings = plan.Settings, Census = plan.Census });

        var loop = new CorrectorLoop(workforce, notebook, plan.Settings);
        var configuration = new Configuration(new(plan.Block, bulk.Electrons, study.Smearing), plan.Sampling, plan.Block.Defective);
        var state = await loop.Converge("self-consistency", configuration, configuration.BaselinePotential, plan.Settings.Tolerance, plan.Settings.CouplingPoints);
        double change = await loop.FreeEnergyChange(state, 0);

        double perAtom = bulk.Electrons.FreeEnergy / study.Crystal.Atoms.Length;
        notebook.Note(found => found with
        {
            FormationEnergy = change - study.ReservoirEnergy(perAtom),
            FreeEnergyPerAtom = plan.Block.Periodic ? (perAtom * plan.Block.Perfect.Atoms.Length + change) / plan.Atoms : null,
            ResolvedAtoms = plan.Describe(state.Configuration.Atoms, state.Forces(plan.Resolved)),
        });
    }
}
