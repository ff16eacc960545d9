using Dft.Numerics.Algebra;
using Dft.Numerics.Crystals;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Studies;

namespace Dft.Actors.Studies;

/// <summary>The specimen outside the resolved atoms. It follows them, and asks element entities for the solves that it needs to do so.</summary>
internal sealed class Surroundings(UnitCells unitCells, CoarseGrainedPlan plan, Specimen specimen, Elasticity elasticity, Rules rules)
{
    private const int MostRounds = 10;

    private readonly QuasiContinuum model = new(specimen, plan.Block, plan.Resolved, plan.Settings.ResolvedRadius, elasticity);
    private SharedSolves solves = SharedSolves.From(elasticity);
    private Vec3[]? nodes;

    public double EdgeStrain => model.EdgeStrain(Nodes);

    private Vec3[] Nodes => nodes ?? new Vec3[model.Mesh.Nodes.Count];

    /// <summary>The displacement of every atom of the block, once the elements are in equilibrium around the core's.</summary>
    public async Task<Vec3[]> Follow(IReadOnlyList<Vec3> core)
    {
        nodes = model.WithCore(nodes, core);
        for (int round = 0; round < MostRounds; round++)
        {
            nodes = model.Continuum.Balance(nodes, solves.Stress) ?? throw new NotConvergedException("the elements found no equilibrium around the core; raise numerics.resolved_radius");
            var elements = model.Loaded(nodes, rules.ForceTolerance).ToList();
            var wanted = solves.Wanted(elements, rules.ShareElements);
            if (wanted.Count == 0) return model.Atoms(nodes, core, solves);
            var states = await unitCells.Strained("strained elements", elasticity.FarField, wanted);
            solves = solves.With([.. wanted.Select(element => element.Element).Zip(states)], elements, rules.ShareElements);
        }

        throw new NotConvergedException("the elements' strains kept outrunning their solves; raise numerics.resolved_radius");
    }

    public ElasticField Describe()
    {
        var forces = model.Continuum.Forces(Nodes, solves.Stress);
        var dipole = SpaceGroup.Symmetrise(plan.Block.CellGrid.Cell, plan.Sampling.Group, model.Continuum.Dipole(forces));
        return new(
            dipole, elasticity.RelaxationVolume(dipole), model.RepresentativeAtoms, model.Mesh.Elements.Count, solves.DirectSolves, EdgeStrain,
            forces.Where((_, node) => model.Continuum.IsFree(node)).Select(force => force.Length).DefaultIfEmpty().Max());
    }

    public MeshMap Map() => model.Map(Nodes);

    /// <summary>The error from the specimen's size: what the elastic energy around the same core loses in a specimen of twice the width.</summary>
    public ErrorSource SizeError(IReadOnlyList<Vec3> core)
    {
        var larger = Specimen.Around(plan.Block.Host, plan.Block.Defects, 8 * specimen.Atoms, plan.Settings.ResolvedRadius);
        var wider = new QuasiContinuum(larger, plan.Block, plan.Resolved, plan.Settings.ResolvedRadius, elasticity);
        return ErrorBar.Size(wider.ElasticEnergy(core, elasticity) - model.ElasticEnergy(core, elasticity), specimen.Atoms, larger.Atoms);
    }
}
