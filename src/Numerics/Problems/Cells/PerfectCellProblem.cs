using Dft.Numerics.Bulk;
using Dft.Numerics.Corrector;
using Dft.Numerics.Inputs;
using Dft.Numerics.Relaxations;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems.Cells;

/// <summary>A periodic cell, by the k-point solver (the paper, §6.1).</summary>
internal sealed record PerfectCellProblem(Model Model) : GridProblem(Model)
{
    /// <summary>The result lists the atoms of this many cells, though only one is solved.</summary>
    public Int3 Repeat { get; init; } = Int3.One;

    public override Method Method => Method.Bloch;

    public override double PeakBytes() => KPointCost.Of(Plan().Cell).Bytes;

    public override PerfectCellPlan Plan() => new(this, BulkCell.ByKPoints(Model, Relax));

    public override async Task<Result> Solve(Workspace workspace)
    {
        var log = workspace.Log;
        var plan = Plan();
        log.Record(plan.Discretisation);
        var bulk = await plan.Cell.Solve(workspace.Cells);
        log.Record(plan.Discretisation with { Cell = bulk.Settings });
        log.RecordRelaxation(bulk.Cell.Crystal, bulk.Solution, Relax);

        // A trajectory of one cell would not match the atoms of several.
        if (Repeat != Int3.One)
            log.ClearTrajectory();

        var repeated = new DefectBlock(bulk.Host, bulk.Cell.Grid, Repeat, periodic: true, defects: []);
        Vec3[] forces = [.. repeated.Sites.Select(site => bulk.Electrons.Forces[site.Basis])];
        log.Record(ResolvedAtom.All(repeated.Defective, Relax ? RigidMotion.WithoutDrift(forces) : forces));

        var atoms = bulk.Cell.Crystal.Displaced(bulk.Solution.Shuffle);
        return new PeriodicCellResult
        {
            Bulk = PerfectCrystal.Of(bulk.Electrons),
            Fields = FieldMap.Of(bulk.Cell.Grid, Int3.One, atoms, bulk.Electrons),
            RelaxationEnergy = Relax ? bulk.Solution.RelaxationEnergy : null,
        };
    }
}

internal sealed record PerfectCellPlan(PerfectCellProblem Problem, BulkCell Cell) : Plan
{
    public override Discretisation Discretisation =>
        new(Problem.Repeat.Product * Problem.Model.Crystal.Atoms.Length, Cell.Settings);

    public override double OrbitalWork() => KPointCost.Of(Cell).WorkIf(Problem.Relax);
}
