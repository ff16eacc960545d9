using Dft.Numerics.CoarseGraining;
using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Inputs;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Relaxations;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems.PointDefects;

/// <summary>
/// Point defects in a specimen of any size, with a quasi-continuum around them (the paper, §6.2).
/// </summary>
/// <param name="Model">The host.</param>
/// <param name="Defects">The defects.</param>
/// <param name="Atoms">The specimen has at least this many.</param>
internal sealed record EmbeddedDefectProblem(Model Model, ImmutableArray<PointDefect> Defects, long Atoms)
    : CoarseGrainedDefectProblem(Model, Defects)
{
    /// <summary>
    /// An overstrained core's radius grows by this factor, which about halves its edge's strain.
    /// </summary>
    private const double Growth = 1.25;
    private const int MostGrowths = 3;

    /// <summary>What a binding energy typically adds to a complex's cost, as a factor.</summary>
    private const double BindingCost = 1.3;

    /// <summary>Whether a complex of several defects is compared with each of them alone.</summary>
    public bool Binding { get; init; } = true;

    /// <summary>How many times the resolved region has been enlarged.</summary>
    public int Growths { get; init; }

    public bool HasBinding => Binding && Defects.Length > 1;

    public override bool NeedsElasticity => Elastic || Relax;

    public override double? SpecimenSize => Atoms;

    protected override bool IsPeriodic => false;

    protected override double ResolvedSpacings => base.ResolvedSpacings * Math.Pow(Growth, Growths);

    public override bool IsResized(Problem other) =>
        other is EmbeddedDefectProblem embedded
        && embedded.Model.IsSameAs(Model)
        && embedded.Defects.SequenceEqual(Defects)
        && embedded.Rule == Rule
        && embedded.Relax == Relax
        && embedded.Growths == Growths;

    public override PointDefectPlan PlanAround(CoreRegion region, UnitCellSettings predictor) =>
        new(this, region, predictor, SpecimenAround(region).Atoms)
        {
            ExtraPasses = HasBinding ? BindingCost : 1,
        };

    public override async Task<Result> Solve(Workspace workspace)
    {
        var elasticity = Relax ? await FindStableElasticity(workspace) : null;
        var (solved, specimen) = await SolveDefects(workspace, elasticity);
        workspace.Log.Record(solved.ResolvedAtoms);
        if (specimen is { IsOverstrained: true })
        {
            workspace.Log.Warn(
                $"the strain at the edge of the resolved atoms is {specimen.EdgeStrain:P1}, "
                    + "too large for the Cauchy-Born rule; raise numerics.resolved_radius"
            );
        }

        return new EmbeddedDefectResult
        {
            Bulk = solved.Unrelaxed.Bulk,
            Fields = FieldMap.Of(solved.Electrons),
            FormationEnergy = solved.FormationEnergy,
            ColdFormationEnergy = solved.ColdFormationEnergy(Model.Smearing),
            RelaxationEnergy = solved.RelaxationEnergy,
            ElasticField = specimen?.Field(),
            Mesh = specimen?.Map(),
            ErrorBar = EstimateError ? await ErrorBarOf(solved, specimen, workspace) : null,
            BindingEnergy = HasBinding ? await BindingEnergyOf(solved, elasticity, workspace) : null,
        };
    }

    protected override Int3 BlockExtent(Crystal host, CorrectorSettings settings)
    {
        double radius = CorrectorRule.WindowRadius(settings);
        return new DefectWindow(host, settings.Quadrature.CellGrid, Defects, radius).Extent();
    }

    private Specimen SpecimenAround(CoreRegion region) =>
        Specimen.Around(region.Block.Host, Defects, Atoms, region.Settings.ResolvedRadius);

    /// <summary>The elasticity, and the specimen that is returned, are null unless the atoms relax.</summary>
    private async Task<(SolvedDefects Solved, ElasticSpecimen? Specimen)> SolveDefects(
        Workspace workspace,
        Elasticity? elasticity
    )
    {
        // The same defects in a specimen of another size have the same unrelaxed solution.
        var earlier = workspace.Earlier.CoreOf<SolvedDefects>(this);
        var unrelaxed = earlier?.Unrelaxed ?? await UnrelaxedDefects.Solve(this, workspace);
        if (earlier is not null)
            workspace.Log.Record(PlanAround(unrelaxed.Region, unrelaxed.Predictor.Settings).Discretisation);

        var (solved, specimen) = elasticity is null
            ? (new SolvedDefects(unrelaxed, Relaxation: null), null)
            : await RelaxDefects(unrelaxed, earlier?.Relaxation, elasticity, workspace);
        workspace.Earlier.KeepCore(this, solved);
        return (solved, specimen);
    }

    /// <summary>
    /// From the atoms' sites, or from where they came to rest in a specimen of another size.
    /// </summary>
    private async Task<(SolvedDefects Solved, ElasticSpecimen? Specimen)> RelaxDefects(
        UnrelaxedDefects unrelaxed,
        Relaxation<CoreState>? earlier,
        Elasticity elasticity,
        Workspace workspace
    )
    {
        var region = unrelaxed.Region;
        var specimen = new ElasticSpecimen(region, SpecimenAround(region), elasticity, workspace.Cells, Model)
        {
            CoreMayGrow = earlier is null && !Model.Overrides.HasRadii && Growths < MostGrowths,
        };
        var algorithm = new CoarseGrainedRelaxation(
            unrelaxed.Corrector,
            specimen,
            Relaxer,
            Model.Overrides,
            workspace.Strand,
            workspace.Log
        );
        var relaxation = earlier is null
            ? await unrelaxed.Relax(algorithm, elasticity.BulkModulus)
            : await algorithm.Run(
                CoreState.InNewSurroundings(earlier.End),
                earlier.Optimizer.InNewSurroundings()
            );
        if (relaxation.IsAtRest)
            return (new SolvedDefects(unrelaxed, relaxation), specimen);

        workspace.Log.ClearTrajectory();
        return await (this with { Growths = Growths + 1 }).SolveDefects(workspace, elasticity);
    }

    private async Task<ErrorBar> ErrorBarOf(
        SolvedDefects solved,
        ElasticSpecimen? specimen,
        Workspace workspace
    )
    {
        // Until atoms move, the electrons see an endless crystal, whatever the specimen.
        var size = specimen?.SizeError(solved.Relaxation!.End.Displacements) ?? ErrorSource.NoSizeError;
        var settings = await ErrorEstimate.Of(this, solved, workspace);
        return new ErrorBar(settings.Sources.Add(size));
    }

    /// <summary>
    /// Each defect is solved alone with every setting of the complex's, so that errors cancel.
    /// </summary>
    private async Task<double> BindingEnergyOf(
        SolvedDefects complex,
        Elasticity? elasticity,
        Workspace workspace
    )
    {
        var (settings, block, _, _) = complex.Unrelaxed.Region;
        var cell = complex.Unrelaxed.Predictor.Settings;
        var matching = Model.Overrides with
        {
            Grid = cell.Grid,
            StencilOrder = cell.StencilOrder,
            WideBoxGrid = settings.WideBox?.CellGrid.Counts,
            ResolvedRadius = settings.ResolvedRadius,
            CouplingPoints = settings.CouplingPoints,
        };
        var group = block.CellGrid.Symmetries(block.Host.Deformed(Model.Deformation));

        // Equivalent defects have one representative, and so are solved once.
        PointDefect[] representatives =
        [
            .. Defects.Select(defect => defect.Representative(block.Host, group)),
        ];
        PointDefect[] distinct = [.. representatives.Distinct()];
        var matched = this with { Model = Model with { Overrides = matching } };
        var alone = distinct.Select(defect => matched with { Defects = [defect] });
        double[] energies = await FormationEnergies([.. alone], elasticity, workspace);

        double apart = representatives.Sum(defect => energies[Array.IndexOf(distinct, defect)]);
        return apart - complex.FormationEnergy;
    }

    /// <summary>
    /// They go side by side, unless their cores are to be kept for a specimen of another size.
    /// </summary>
    private static async Task<double[]> FormationEnergies(
        EmbeddedDefectProblem[] defectsAlone,
        Elasticity? elasticity,
        Workspace workspace
    )
    {
        AuxiliaryCalculation CalculationOf(EmbeddedDefectProblem alone, int index)
        {
            async Task<double[]> Energy(Workspace auxiliary) =>
                [(await alone.SolveDefects(auxiliary, elasticity)).Solved.FormationEnergy];

            string name = defectsAlone.Length == 1 ? "one defect alone" : $"defect {index + 1} alone";
            return new AuxiliaryCalculation(name, alone, Energy) { IsShared = true };
        }

        var calculations = defectsAlone.Select(CalculationOf);
        if (!workspace.Earlier.KeepsCores)
            return Array.ConvertAll(await AuxiliaryCalculation.SolveAll(calculations, workspace), energy =>
                energy[0]
            );

        List<double> energies = [];
        foreach (var calculation in calculations)
            energies.AddRange(await calculation.Solve(workspace.ForAuxiliary($"{calculation.Name}: ")));

        return [.. energies];
    }
}
