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
    protected override bool IsPeriodic => true;

    /// <summary>
    /// At a temperature, unless the user sets a radius, every point is sampled and every atom is resolved.
    /// </summary>
    protected override double DefaultResolvedRadius =>
        Model.Overrides.HasRadii || Model.IsGroundState
            ? base.DefaultResolvedRadius
            : double.PositiveInfinity;

    /// <summary>
    /// Whether quadratures can solve a supercell. In the ground state it must hold their box, or electrons
    /// would go round it. A smaller one is for k-points.
    /// </summary>
    public bool IsWideEnough => Width >= LeastWidth;

    private double Width => new Lattice(Mat3.Diagonal(Repeat) * Model.Crystal.Cell).ShortestLength;

    private double LeastWidth => CorrectorRule is GroundStateRule rule ? 2 * rule.Range : 0;

    public override PointDefectPlan Plan()
    {
        if (IsWideEnough)
            return base.Plan();

        throw new CalculationException(
            $"in the ground state, quadratures need a supercell {LeastWidth:F0} bohr wide, "
                + $"and this one has {Width:F0}; "
                + "use method = \"bloch\", or domain.atoms in place of domain.repeat"
        );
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
