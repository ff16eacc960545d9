using Dft.Numerics.CoarseGraining;
using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Inputs;
using Dft.Numerics.Relaxations;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems.PointDefects;

/// <summary>
/// Point defects in a periodic supercell, by the corrector. A plane-wave code can solve the same supercell,
/// so this is how the method is checked.
/// </summary>
internal sealed record QuadratureSupercellProblem(
    Model Model,
    ImmutableArray<PointDefect> Defects,
    Int3 Repeat
) : CoarseGrainedDefectProblem(Model, Defects)
{
    /// <summary>With fewer sites than this for each defect, a supercell is an ordered alloy.</summary>
    private const int FewestSitesPerDefect = 24;

    protected override bool IsPeriodic => true;

    /// <summary>Unless the user sets a radius, every point is sampled and every atom is resolved.</summary>
    protected override double DefaultResolvedRadius =>
        Model.Overrides.HasRadii ? base.DefaultResolvedRadius : double.PositiveInfinity;

    /// <summary>
    /// Whether the defects are so dense that they give the ground state a Fermi surface of its own. No box
    /// resolves that, and k-points are cheaper too.
    /// </summary>
    public static bool IsCrowded(Model model, int defects, Int3 repeat) =>
        model.IsGroundState && repeat.Product * model.Crystal.Atoms.Length < FewestSitesPerDefect * defects;

    public override IEnumerable<string> Warnings()
    {
        const string Crowded =
            "with defects this dense, the ground state can err by 0.1 eV; use method = \"bloch\"";
        return IsCrowded(Model, Defects.Length, Repeat) ? base.Warnings().Append(Crowded) : base.Warnings();
    }

    public override PointDefectPlan PlanAround(CoreRegion region, UnitCellSettings predictor) =>
        new(this, region, predictor, region.Block.Sites.Length);

    public override async Task<Result> Solve(Workspace workspace)
    {
        var unrelaxed = await UnrelaxedDefects.Solve(this, workspace);
        var solved = new SolvedDefects(unrelaxed, Relax ? await RelaxAtoms(unrelaxed, workspace) : null);
        workspace.Log.Record(solved.ResolvedAtoms);

        var block = unrelaxed.Region.Block;
        double perfectEnergy = unrelaxed.Bulk.FreeEnergyPerAtom.Value * block.Perfect.Atoms.Length;
        double freeEnergy = unrelaxed.FreeEnergyChange.Value + perfectEnergy + (solved.RelaxationEnergy ?? 0);
        return new SupercellResult
        {
            Bulk = unrelaxed.Bulk,
            Fields = FieldMap.Of(solved.Electrons),
            FormationEnergy = solved.FormationEnergy,
            ColdFormationEnergy = solved.ColdFormationEnergy(Model.Smearing),
            RelaxationEnergy = solved.RelaxationEnergy,
            FreeEnergyPerAtom = freeEnergy / block.Sites.Length,
            ErrorBar = EstimateError ? await ErrorEstimate.Of(this, solved, workspace) : null,
        };
    }

    protected override Int3 BlockExtent(Crystal host, CorrectorSettings settings) => Repeat;

    private async Task<Relaxation<CoreState>> RelaxAtoms(UnrelaxedDefects unrelaxed, Workspace workspace)
    {
        double bulkModulus = Elastic
            ? (await FindElasticity(workspace)).BulkModulus
            : ElectronGas.RoughBulkModulus(unrelaxed.Region.Block.Perfect.MeanDensity);
        var held = new PointDefectSurroundings(unrelaxed.Region);
        var algorithm = new CoarseGrainedRelaxation(
            unrelaxed.Corrector,
            held,
            Relaxer,
            Model.Overrides,
            workspace.Strand,
            workspace.Log
        );
        return await unrelaxed.Relax(algorithm, bulkModulus);
    }
}
