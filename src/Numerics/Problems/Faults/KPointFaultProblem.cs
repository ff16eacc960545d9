using Dft.Numerics.Bulk;
using Dft.Numerics.Extended;
using Dft.Numerics.Inputs;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems.Faults;

/// <summary>The unrelaxed curve of a periodic stack of faults, by the k-point solver.</summary>
internal sealed record KPointFaultProblem(Model Model, PlanarFault Fault) : FaultProblem(Model, Fault)
{
    public override Method Method => Method.Bloch;

    public override bool Relax
    {
        get => false;
        init
        {
            if (value)
                throw new ArgumentException("A stack of faults cannot be relaxed.", nameof(value));
        }
    }

    public override double PeakBytes() => Plan().Stack.Cost.Bytes;

    public override KPointFaultPlan Plan()
    {
        var plane = Plane();
        return new KPointFaultPlan(new FaultStack(Model with { Crystal = plane.Cell }, plane), Fault.Steps);
    }

    public override async Task<Result> Solve(Workspace workspace)
    {
        var log = workspace.Log;
        var plan = Plan();
        var (energies, bulk, slab, electrons) = await plan.Stack.Solve(workspace.Cells, Slips());
        log.Record(plan.Discretisation with { Cell = bulk.Settings });
        log.Record(ResolvedAtom.All(slab.Crystal, electrons.Forces));
        log.History.Residuals = electrons.Residuals;
        return new FaultResult
        {
            Bulk = PerfectCrystal.Of(bulk.Electrons),
            Fields = FieldMap.Of(slab.Grid, Int3.One, slab.Crystal, electrons),
            Curve = new FaultCurve([0, .. energies]),
        };
    }
}

internal sealed record KPointFaultPlan(FaultStack Stack, int Slips) : Plan
{
    public override Discretisation Discretisation =>
        new(Stack.Repeat.Product * Stack.Plane.Cell.Atoms.Length, Stack.Cell.Settings);

    public override long LargestCellPoints => Stack.Repeat.Product * Stack.Cell.Settings.Grid.Product;

    /// <summary>A slab typically costs about half of what one without any symmetry would.</summary>
    public override double OrbitalWork() => (Slips + 1) / 2.0 * Stack.Cost.Work;
}
