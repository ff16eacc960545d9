using Dft.Numerics.Bulk;
using Dft.Numerics.CoarseGraining;
using Dft.Numerics.FullResolution;
using Dft.Numerics.Inputs;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Relaxations;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems.Cells;

/// <summary>A periodic cell, by a quadrature at every grid point (the paper, §5).</summary>
internal sealed record FullResolutionProblem(Model Model, QuadratureRule Rule = QuadratureRule.Gauss)
    : GridProblem(Model)
{
    /// <summary>The memory of a point's samples and of its actor, in values of a field.</summary>
    private const double SampleFields = 500;

    public override Method Method => MethodOf(Rule);

    public override double PeakBytes()
    {
        long points = new FullResolutionRule(Model, Rule).CellSettings().Grid.Product;
        return sizeof(double) * (CoarseGrainedCost.FieldsPerPoint + SampleFields) * points;
    }

    public override FullResolutionPlan Plan()
    {
        var rule = new FullResolutionRule(Model, Rule);
        var settings = rule.CellSettings();
        var quadrature = rule.Quadrature(settings);
        BoxCheck.RequireFeasible(quadrature);
        var cell = new UnitCellProblem(Model.Crystal, Model.Deformation, settings);
        return new FullResolutionPlan(cell, quadrature, Relax);
    }

    public override async Task<Result> Solve(Workspace workspace)
    {
        var log = workspace.Log;
        var plan = Plan();
        log.Record(plan.Discretisation);

        var forceModel = new FullResolutionForceModel(workspace.Workers, plan.Cell, plan.Quadrature, log);
        var start = await forceModel.Start();
        var store = new SampledSolutionStore(forceModel, plan.Cell, plan.Quadrature);
        var checkpoint = new RelaxationCheckpoint<SampledSolution>(workspace.Strand, log, store);
        var end = Relax ? await RelaxAtoms(forceModel, start, checkpoint, log) : start;
        var (cell, scf, projectors) = end.WarmStart;
        log.Record(ResolvedAtom.All(cell.Crystal, Relax ? end.Forces : cell.Forces(scf.State, projectors)));

        log.Begin("stress");
        var state = scf.State;
        var stress = await cell.Stress(state, projectors);
        var freeEnergyPerAtom = 1.0 / cell.Crystal.Atoms.Length * cell.FreeEnergy(state);
        return new PeriodicCellResult
        {
            Bulk = new PerfectCrystal(freeEnergyPerAtom, state.FermiLevel, stress),
            Fields = new FieldMap(
                plan.Cell.Grid,
                Int3.One,
                cell.Crystal,
                state.Density,
                state.Input.Potential,
                state.FermiLevel
            ),
            RelaxationEnergy = Relax ? end.Energy - start.Energy : null,
        };
    }

    private async Task<Evaluation<SampledSolution>> RelaxAtoms(
        FullResolutionForceModel forceModel,
        Evaluation<SampledSolution> start,
        RelaxationCheckpoint<SampledSolution> checkpoint,
        RunLog log
    )
    {
        void RecordStep(Evaluation<SampledSolution> state) =>
            log.RecordStep(ResolvedAtom.All(state.WarmStart.Cell.Crystal, state.Forces));

        var springs = SpringModel.Free(start.WarmStart.Cell.Crystal);
        var optimizer = Optimizer.At(start.Displacements, springs.Compliance, Optimizer.ShortStep);
        var relaxation = await Relaxer.Relax(start, optimizer, RecordStep, forceModel.Evaluate, checkpoint);
        return relaxation.IsAtRest
            ? relaxation.End
            : throw NotConvergedException.Atoms(relaxation.End.LargestForce, relaxation.Steps);
    }
}
