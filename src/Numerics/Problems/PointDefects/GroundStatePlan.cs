using Dft.Numerics.Bulk;
using Dft.Numerics.CoarseGraining;
using Dft.Numerics.Corrector;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems.PointDefects;

/// <summary>The plan of point defects in the ground state, whose quadratures are columns.</summary>
internal sealed record GroundStatePlan : PointDefectPlan
{
    /// <summary>The reservoir needs one iteration, which is about this share of a whole solve.</summary>
    private const double ReservoirShare = 0.3;

    public GroundStatePlan(PointDefectPlan plan, LowRankSettings settings)
        : base(plan)
    {
        Cost = new LowRankCost(Region, settings);
    }

    public LowRankCost Cost { get; }

    /// <summary>
    /// A bundle on the sampled points is as large as the four fields of a cell with as many.
    /// </summary>
    public override long LargestCellPoints =>
        Math.Max(base.LargestCellPoints, Region.Sampling.CountBeforeSymmetry);

    protected override int RelaxationPasses => LowRankCost.RelaxationPasses;

    protected override int UnrelaxedPasses => LowRankCost.StartingPasses + base.UnrelaxedPasses;

    public override double OrbitalWork()
    {
        BulkCell reservoir = Problem.CorrectorRule.ReservoirCell(Problem.PredictorCell())!;
        return base.OrbitalWork()
            + ReservoirShare * KPointCost.Of(reservoir).Work
            + Passes * Cost.WorkPerPass;
    }

    public override IEnumerable<QuadratureLoad> Quadratures() => [];

    public override IEnumerable<ColumnLoad> Columns() => [Cost.Columns(Passes)];
}
