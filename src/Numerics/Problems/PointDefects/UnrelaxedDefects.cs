using Dft.Numerics.Bulk;
using Dft.Numerics.CoarseGraining;
using Dft.Numerics.Corrector;
using Dft.Numerics.Energies;
using Dft.Numerics.Relaxations;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems.PointDefects;

/// <summary>Point defects solved with every atom on its site, which is where a relaxation starts.</summary>
/// <param name="Bulk">The perfect crystal, which is the reservoir of electrons.</param>
/// <param name="Corrector">The solver of their electrons, which is calibrated by now.</param>
/// <param name="Electrons">Self-consistent.</param>
/// <param name="Forces">On the resolved atoms.</param>
/// <param name="FreeEnergyChange">The block's free energy less the perfect block's.</param>
/// <param name="FormationEnergy">That, less the free energy that the reservoirs gave.</param>
internal sealed record UnrelaxedDefects(
    PerfectCrystal Bulk,
    CorrectorSolver Corrector,
    CorrectorState Electrons,
    Vec3[] Forces,
    Thermal FreeEnergyChange,
    Thermal FormationEnergy
)
{
    public CoreRegion Region => Corrector.Region;

    public Predictor Predictor => Corrector.Predictor;

    public ImmutableArray<ResolvedAtom> ResolvedAtoms =>
        Region.ResolvedAtoms(Electrons.Configuration.Atoms, Forces);

    public static async Task<UnrelaxedDefects> Solve(CoarseGrainedDefectProblem problem, Workspace workspace)
    {
        var log = workspace.Log;
        var bulk = await problem.PredictorCell().Solve(workspace.Cells);
        var region = problem.RegionIn(bulk.Host, bulk.Settings);
        log.Record(problem.PlanAround(region, bulk.Settings).Discretisation);

        var reservoir = await Reservoir(problem, bulk, workspace.Cells);
        var predictor = new Predictor(region.Block, bulk.Electrons, bulk.Settings);
        var corrector = new CorrectorSolver(
            first => problem.CorrectorRule.Quadratures(workspace.Strand, region, first),
            predictor,
            region
        );
        int relaxationPasses = problem.Relax ? CoarseGrainedCost.RelaxationPasses : 0;
        var scfStage = new ScfStage(
            log,
            "self-consistency",
            region.Settings.CouplingPoints + relaxationPasses
        );
        var electrons = await corrector.Converge(scfStage, corrector.Predict(region.Block.Defective));

        var energyStage = new ScfStage(log, "formation energy", relaxationPasses);
        var change = await corrector.FreeEnergyChange(energyStage, electrons);
        double electronsAdded = region.Block.Defective.Electrons - region.Block.Perfect.Electrons;
        change += new Thermal((reservoir.FermiLevel - bulk.Electrons.FermiLevel) * electronsAdded, Slope: 0);

        var formation = change - problem.ReservoirEnergy(reservoir.FreeEnergyPerAtom);
        var forces = await corrector.Forces(electrons);
        return new UnrelaxedDefects(reservoir, corrector, electrons, forces, change, formation);
    }

    /// <summary>Relaxes the defects from here.</summary>
    /// <param name="algorithm">The relaxation in their surroundings.</param>
    /// <param name="bulkModulus">Sets the stiffness of the preconditioner.</param>
    public Task<Relaxation<CoreState>> Relax(CoarseGrainedRelaxation algorithm, double bulkModulus)
    {
        var onSites = new Vec3[Region.Resolved.Length];
        var start = algorithm.Evaluated(onSites, Electrons, Forces, PathIntegral.StartingAt(onSites));
        var springs = new SpringModel(Region.Block.Defective, Region.Resolved, bulkModulus);
        return algorithm.Run(start, Optimizer.At(onSites, springs.Compliance, Optimizer.ShortStep));
    }

    /// <summary>The forces in an order that does not depend on the size of the block.</summary>
    public Vec3[] ForcesBySite() =>
        [
            .. Region
                .Resolved.Zip(Forces)
                .OrderBy(pair => Region.Block.Sites[pair.First].ToString(), StringComparer.Ordinal)
                .Select(pair => pair.Second),
        ];

    private static async Task<PerfectCrystal> Reservoir(
        CoarseGrainedDefectProblem problem,
        BulkSolution predictor,
        CellSolver cells
    )
    {
        if (problem.CorrectorRule.ReservoirCell(problem.PredictorCell()) is not { Element: var element })
            return PerfectCrystal.Of(predictor.Electrons);

        var cell = element.Cell with
        {
            Reference = predictor.Host,
            StartingPotential = predictor.Electrons.Potential,
        };
        var electrons = (await cells.Solve("Fermi level", element with { Cell = cell })).Electrons;
        if (electrons.Gap > 0)
        {
            throw new NotConvergedException(
                "the crystal has a gap, and in the ground state quadratures need a metal; "
                    + "use method = \"bloch\" in a supercell"
            );
        }

        return PerfectCrystal.Of(electrons);
    }
}
