using Dft.Numerics.Bulk;
using Dft.Numerics.CoarseGraining;
using Dft.Numerics.Crystals;
using Dft.Numerics.Inputs;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Relaxations;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems.PointDefects;

/// <summary>
/// The quasi-continuum around embedded point defects (the paper, §6.2). It follows the resolved atoms, and
/// has a periodic calculation made for each element whose stress cannot be had from one that is known.
/// </summary>
internal sealed class ElasticSpecimen : PointDefectSurroundings
{
    /// <summary>
    /// The Cauchy-Born rule needs a strain that changes little from cell to cell. Near a defect the strain
    /// changes by about itself, so it must be small.
    /// </summary>
    public const double LargestEdgeStrain = 0.015;

    /// <summary>The mesh and its elements' calculations take turns this often at most.</summary>
    private const int MostRounds = 10;

    private readonly Specimen specimen;
    private readonly Elasticity elasticity;
    private readonly CellSolver cells;
    private readonly double forceTolerance;
    private readonly bool shareSolves;
    private readonly QuasiContinuum mesh;
    private SharedSolves solves;

    /// <summary>The nodes' displacements, or null before the core has been followed.</summary>
    private Vec3[]? nodes;

    public ElasticSpecimen(
        CoreRegion region,
        Specimen specimen,
        Elasticity elasticity,
        CellSolver cells,
        Model model
    )
        : base(region)
    {
        this.specimen = specimen;
        this.elasticity = elasticity;
        this.cells = cells;
        forceTolerance = Relaxer.For(model).ForceTolerance;
        shareSolves = model.Overrides.SharesElements;
        mesh = MeshOf(specimen);
        solves = SharedSolves.From(elasticity);
    }

    /// <summary>Whether the resolved region may be enlarged when its edge is too strained.</summary>
    public bool CoreMayGrow { get; init; }

    /// <summary>Whether the elements next to the resolved atoms are beyond the Cauchy-Born rule.</summary>
    public bool IsOverstrained => EdgeStrain > LargestEdgeStrain;

    public override bool NeedsLargerCore => CoreMayGrow && IsOverstrained;

    public double EdgeStrain => mesh.EdgeStrain(Nodes);

    private Vec3[] Nodes => nodes ?? new Vec3[mesh.Mesh.Nodes.Count];

    public ElasticField Field()
    {
        var forces = mesh.Continuum.Forces(Nodes, solves.Stress);
        var cell = Region.Block.CellGrid.Cell;
        var dipole = SpaceGroup.Symmetrise(cell, Region.Sampling.Group, mesh.Continuum.Dipole(forces));
        var onFreeNodes = forces.Where((_, node) => mesh.Continuum.IsFree(node));
        return new ElasticField(
            dipole,
            elasticity.RelaxationVolume(dipole),
            mesh.RepresentativeAtoms,
            mesh.Mesh.Elements.Count,
            solves.DirectSolves,
            EdgeStrain,
            LargestNodeForce: onFreeNodes.Select(force => force.Length).DefaultIfEmpty().Max()
        );
    }

    public MeshSnapshot Map() => mesh.Map(Nodes);

    /// <summary>
    /// The error from the specimen's size, from the same core in a specimen of twice the width.
    /// </summary>
    /// <param name="core">The displacements of the resolved atoms.</param>
    public ErrorSource SizeError(IReadOnlyList<Vec3> core)
    {
        var block = Region.Block;
        var larger = Specimen.Around(
            block.Host,
            block.Defects,
            8 * specimen.Atoms,
            Region.Settings.ResolvedRadius
        );
        double change = MeshOf(larger).ElasticEnergy(core, elasticity) - mesh.ElasticEnergy(core, elasticity);
        return ErrorSource.OfSize(change, specimen.Atoms, larger.Atoms);
    }

    public override void Save(SavedState state)
    {
        // An element's source is a list of vectors: the rows of its strain and its stress, and its shuffle.
        static double[] Flatten(ElementState source)
        {
            var (strain, stress, shuffle) = source;
            return Vec3.Flatten([strain.A, strain.B, strain.C, stress.A, stress.B, stress.C, .. shuffle]);
        }

        var sources = solves.Sources.OrderBy(source => source.Key).ToList();
        state.PutVectors("mesh nodes", Nodes);
        state.Put("direct solves", solves.DirectSolves);
        state.Put("elements with sources", [.. sources.Select(source => (double)source.Key)]);
        state.PutList("source", sources.Select(source => Flatten(source.Value)));
    }

    public override void Restore(SavedState state, Vec3[] displacements)
    {
        static ElementState Unflatten(double[] numbers)
        {
            Vec3[] rows = Vec3.Unflatten(numbers);
            var strain = new Mat3(rows[0], rows[1], rows[2]);
            var stress = new Mat3(rows[3], rows[4], rows[5]);
            return new ElementState(strain, stress, [.. rows[6..]]);
        }

        var elements = state.Numbers("elements with sources").Select(element => (int)element);
        var sources = elements.Zip(state.List("source").Select(Unflatten), KeyValuePair.Create);
        nodes = state.Vectors("mesh nodes");
        solves = new SharedSolves(elasticity, sources.ToImmutableDictionary())
        {
            DirectSolves = state.Integer("direct solves"),
        };
    }

    protected override async Task<Vec3[]> DisplacementsOfBlock(Vec3[] resolved)
    {
        nodes = mesh.WithCore(nodes, resolved);
        for (int round = 0; round < MostRounds; round++)
        {
            nodes = mesh.Continuum.Equilibrate(nodes, solves.Stress)
                ?? throw Failure("the elements found no equilibrium around the core");

            var elements = mesh.Loaded(nodes, forceTolerance).ToList();
            var unsolved = solves.ElementsToSolve(elements, shareSolves);
            if (unsolved.Count == 0)
                return mesh.Atoms(nodes, resolved, solves);

            var states = await cells.SolveStrained("strained elements", elasticity.FarField, unsolved);
            var solved = unsolved.Select(item => item.Element).Zip(states);
            solves = solves.With([.. solved], elements, shareSolves);
        }

        throw Failure("the elements' strains kept outrunning their solves");
    }

    private static NotConvergedException Failure(string cause) =>
        new($"{cause}; raise numerics.resolved_radius");

    private QuasiContinuum MeshOf(Specimen body) =>
        new(body, Region.Block, Region.Resolved, Region.Settings.ResolvedRadius, elasticity);
}
