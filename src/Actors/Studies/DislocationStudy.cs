using Dft.Actors.Coordination;
using Dft.Numerics.Algebra;
using Dft.Numerics.Corrector;
using Dft.Numerics.Extended;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Studies;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Studies;

/// <summary>A straight dislocation in a cylinder: the test of its fault, the elastic start, the relaxation of its core, and its energy.</summary>
internal sealed class DislocationStudy(IWorkers workforce, UnitCells unitCells, Notebook notebook, bool manySizes)
{
    private readonly Precedents<SlippedCore> precedents = new(manySizes);

    public async Task Run(Study study, Elasticity elasticity)
    {
        var (line, oriented, radius) = (study.Line()!, study.Oriented(), study.Radius!.Value);
        var (dislocation, rules) = (new ElasticDislocation(study.Crystal, line, elasticity), new Rules(oriented));
        var (faultEnergy, bound) = await TestFault(study, dislocation);
        var (bulk, cell) = await unitCells.Bulk(oriented, rules.Predictor());
        SlippedCore Around(ExtendedCore extendedCore)
        {
            var plan = ExtendedPlan.For(oriented, UnitCells.Shuffled(line.Cell, Mat3.Identity, bulk), cell, extendedCore, dislocation.Displacement);
            return new(workforce, notebook, rules, plan, new(plan.Block, bulk.Electrons, cell));
        }

        var core = precedents.Find(study) ?? Around(line.ExtendedCore);
        while (true)
        {
            var plan = core.Plan;
            notebook.Describe(cell, bulk.Electrons, plan.Whole with { Settings = plan.Core.Settings });
            notebook.Note(found => found with { Atoms = line.AtomsWithin(radius), Census = found.Census! with { FineGridPoints = Math.Round((double)line.AtomsWithin(radius) / line.Cell.Atoms.Length * cell.Grid.Product) } });
            var continuum = new LineContinuum(dislocation, plan.Block, plan.Core.Resolved, radius);
            ExtendedCore? Spread(Vec3[] corrections) => plan.Outgrown(line, plan.Bonds(line, corrections));
            bool Follows(Vec3[] corrections) => bound && Spread(corrections) is { } wider && plan.CanFollow(line, wider, radius);
            var all = await core.Relax("", corrections => continuum.Atoms(continuum.Balance(corrections), corrections), study.Relax ? plan.Springs(elasticity.BulkModulus, Mat3.Identity) : null, Follows);
            if (study.Relax && Follows(core.Corrections))
            {
                core = Around(Spread(core.Corrections)!).Succeeding(core, all);
                continue;
            }

            if (study.Relax && Spread(core.Corrections) is not null)
                notebook.Warn("the core has spread towards the edge of the resolved atoms, which holds it there; raise numerics.resolved_radius, or start with a splitting");
            var nodes = continuum.Balance(core.Corrections);
            double excess = await core.Energy("", all) / line.Period.Length + continuum.Energy(nodes, bulk.Electrons.Stress, position => 1 - plan.Share(plan.Block.ExtendedCore!.Distance(position)));
            double elastic = dislocation.Prelogarithm * Math.Log(radius / line.Burgers.Length);
            notebook.Note(found => found with
            {
                Dislocation = new(line, excess, excess - elastic, dislocation.Prelogarithm, faultEnergy, plan.Bonds(line, core.Corrections), continuum.RepresentativeAtoms),
                RelaxationEnergy = core.Relaxation?.Energy,
                Mesh = continuum.Map(nodes),
            });
            precedents.Keep(study, core);
            return;
        }
    }

    /// <summary>The energy of the fault that the dislocation would split on, and whether that holds its partials together.</summary>
    private async Task<(double Energy, bool Binds)> TestFault(Study study, ElasticDislocation dislocation)
    {
        var plane = dislocation.Line.SplittingPlane();
        var (partial, draft) = (plane.Partial(dislocation.Line.Burgers), new Rules(study).Alone(plane.Cell) with { Accuracy = Accuracy.Draft });
        double energy = (await FaultStudy.ByKPoints(unitCells, draft, plane, [partial])).Energies[0];
        bool binds = dislocation.Repulsion(partial) <= Math.Max(0, energy) * ExtendedPlan.WidestCore * dislocation.Line.Burgers.Length;
        if (!binds)
        {
            notebook.Warn($"the fault between this dislocation's partials has too little energy to hold them within {ExtendedPlan.WidestCore} Burgers vectors, "
                + "so the core's structure and energy cannot be trusted, though the elastic slope can; lower the smearing, to 0.3 eV for Mg");
        }

        return (energy, binds);
    }
}
