using Dft.Actors.Checkpoints;
using Dft.Numerics.CoarseGraining;
using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Generation;
using Dft.Numerics.Inputs;
using Dft.Numerics.Problems.PointDefects;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Tests.Numerics.Problems;

/// <summary>Point defects in the ground state, by low-rank quadratures.</summary>
public class GroundStateDefectTests
{
    private static readonly ScfStage Silent = new(RunLog.Silent, "test", passesAfter: 0);

    /// <summary>
    /// With the whole supercell for its box, a quadrature is the Γ point's density matrix. So orbitals at Γ,
    /// with the same step, must give the same energy and forces. The step is so wide in this small cell that
    /// most states are partly full. The basis then never quite settles, and the energy errs by up to 5 meV.
    /// </summary>
    [Theory]
    [InlineData(true, 6)]
    [InlineData(false, 10)]
    public async Task InASupercellThatIsItsOwnBoxTheAnswerIsThatOfOrbitals(
        bool useSymmetry,
        double basisSpread
    )
    {
        var repeat = 2 * Int3.One;
        var model = new Model(StandardLattice.Bcc.Build(Models.Soft, 6.9, 6.9), Smearing: 0)
        {
            Accuracy = Accuracy.Normal with { BasisSpread = basisSpread },
            Overrides = new Overrides
            {
                Grid = 6 * Int3.One,
                StencilOrder = 6,
                KMesh = repeat,
                BoxHalfWidth = 16,
                QuadratureOrder = 80,
                ResolvedRadius = 13,
                FullRadius = 13,
                SampledRadius = 14,
                CouplingPoints = 5,
                ScfTolerance = 2e-4,
                Symmetry = useSymmetry,
            },
        };
        var solver = SolverOf(new QuadratureSupercellProblem(model, [Models.Vacancy], repeat));
        var (block, bulk) = (solver.Region.Block, solver.Predictor.Bulk);
        var settings = solver.Predictor.Settings with { Grid = block.Grid.Counts, KMesh = Int3.One };
        var byOrbitals = UnitCellSolver.Solve(new UnitCellProblem(block.Defective, Mat3.Identity, settings));

        var state = await solver.Converge(Silent, solver.Predict(block.Defective));
        Thermal change = await solver.FreeEnergyChange(Silent, state);
        Vec3[] forces = await solver.Forces(state);

        Assert.Equal(
            byOrbitals.FreeEnergy - repeat.Product * bulk.FreeEnergy,
            change.Value,
            6e-3 * Models.Ev
        );
        Assert.InRange(byOrbitals.Forces.Max(force => force.Length), 20 * Models.MevPerAngstrom, 1);
        Assert.All(forces.Zip(byOrbitals.Forces), pair =>
            Assert.InRange((pair.First - pair.Second).Length, 0, Models.MevPerAngstrom)
        );
    }

    /// <summary>
    /// An atom that has hopped into the vacancy is a first neighbour of the vacancy that it has left. So it
    /// feels the force that it had at the start, reversed.
    /// </summary>
    [Fact]
    [Trait("Tier", "Slow")]
    public async Task AnAtomThatHasMovedAWholeSpacingFeelsTheForceOfItsNewSite()
    {
        var model = new Model(StandardLattice.Fcc.Build(Models.Mg, 8.5, 8.5), Smearing: 0)
        {
            Accuracy = Accuracy.Draft,
            Overrides = new Overrides
            {
                Grid = 8 * Int3.One,
                StencilOrder = 8,
                BoxHalfWidth = 21,
                Symmetry = false,
            },
        };
        var solver = SolverOf(new EmbeddedDefectProblem(model, [Models.Vacancy], Atoms: 1000));
        var block = solver.Region.Block;
        int hopping = solver.Region.Resolved[0];
        var hop = new Vec3[block.Sites.Length];
        hop[hopping] = -block.Sites[hopping].In(block.Host) * block.Host.Cell;

        async Task<Vec3> ForceIn(Crystal atoms) =>
            (await solver.Forces(await solver.Converge(Silent, solver.Predict(atoms))))[0];

        Vec3 before = await ForceIn(block.Defective);
        Vec3 after = await ForceIn(block.Defective.Displaced(hop));

        Assert.InRange(before.Length, 50 * Models.MevPerAngstrom, 1);
        Assert.InRange((before + after).Length, 0, 8 * Models.MevPerAngstrom);
    }

    /// <summary>
    /// Quantum ESPRESSO 6.7 gives 0.637 eV for the relaxed vacancy, with the same potential in 108 sites
    /// (docs/validation.md, "The ground state"). Its relaxation gained 0.083 eV, on a coarser k-mesh.
    /// </summary>
    [Fact]
    [Trait("Tier", "Slow")]
    public async Task AVacancyInAluminiumHasTheEnergyOfPlaneWaves()
    {
        var aluminium = StandardTable.For("Al", Functional.Pbe).ToIon();
        var model = new Model(StandardLattice.Fcc.Build(aluminium, 7.635, 7.635), Smearing: 0)
        {
            Functional = Functional.Pbe,
            Accuracy = Accuracy.Draft,
        };

        var result = await Models.Solve<EmbeddedDefectResult>(
            new EmbeddedDefectProblem(model, [Models.Vacancy], Atoms: 1_000_000)
        );

        Assert.Equal((0.637 + 0.083) * Models.Ev, result.FormationEnergy, 0.025 * Models.Ev);
    }

    private static CorrectorSolver SolverOf(CoarseGrainedDefectProblem problem)
    {
        UnitCellProblem cell = problem.PredictorCell().Element.Cell;
        var region = problem.RegionIn(problem.Model.Crystal, cell.Settings);
        var predictor = new Predictor(region.Block, UnitCellSolver.Solve(cell), cell.Settings);
        var strand = new UnrecordedStrand(new InProcessCluster(), JournalAddress.Root);
        return new CorrectorSolver(
            first => problem.CorrectorRule.Quadratures(strand, region, first),
            predictor,
            region
        );
    }

    private sealed class InProcessCluster : ICluster
    {
        public IWorkers WorkersFor(string strand) => new InProcessWorkers();

        public Task WhenWorkersCanServeMoreThan(int strands) => Task.CompletedTask;
    }
}
