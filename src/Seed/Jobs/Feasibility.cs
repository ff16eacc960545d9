using Dft.Numerics;
using Dft.Numerics.Grids;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;

namespace Dft.Seed.Jobs;

/// <summary>A job's settings and size, found before any computing. Making one refuses a job that this machine cannot hold.</summary>
internal sealed record Feasibility(UnitCellSettings Cell, ImmutableArray<QuadratureSetup> Quadratures, CoarseGrainedPlan? Plan, double MemoryBytes)
{
    public static Feasibility Of(Job job, bool overNetwork = false)
    {
        try
        {
            var (study, rules) = (job.Study, new Rules(job.Study));
            double memory = CostEstimate.Memory(study), available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
            if (memory > available)
            {
                throw new CalculationException($"the job needs about {memory / 1e9:G3} GB, and this machine has {available / 1e9:G3} GB; "
                    + "bring the defects closer, or use a smaller repeat, a lower accuracy or more smearing");
            }

            var cell = study.Method == Method.Bloch ? rules.Bloch() : study.IsFullResolution ? rules.FullResolution().Cell : rules.Predictor();
            long cells = study is { Method: Method.Bloch, Defects.IsEmpty: false, Repeat: { } repeat } ? repeat.Product : 1;
            if (overNetwork && cells * cell.Grid.Product > Limits.SentCellPoints)
                throw new CalculationException($"a cell of over {Limits.SentCellPoints} grid points cannot be sent to a worker; run it without --listen");
            ImmutableArray<QuadratureSetup> quadratures = study.Method == Method.Bloch ? [] : study.IsFullResolution ? [rules.FullResolution().Quadrature] : [.. rules.Defect(cell).Levels];
            foreach (var setup in quadratures) Check(setup, study);
            return new(cell, quadratures, study.HasCorrector ? CoarseGrainedPlan.For(study, study.Crystal, cell) : null, memory);
        }
        catch (CalculationException refusal)
        {
            throw new InputException($"{job.Path}: {refusal.Message}");
        }
    }

    private static void Check(QuadratureSetup setup, Study study)
    {
        if (!setup.HasFeasibleBox || setup.Order > Limits.QuadratureOrder)
        {
            throw new CalculationException($"the quadrature's box would have over {Limits.BoxPoints} points, or its order pass {Limits.QuadratureOrder}; "
                + "raise the smearing, or lower numerics.box_half_width or numerics.grid");
        }

        // At full resolution a projector has a wider box of its own. Here its atom may also move by a step or two.
        double needed = study.Species.Max(ion => ion.IsNonlocal ? ProjectorSet.RadiusFor(ion, setup.CellGrid) + 3 * setup.CellGrid.Steps.RowLengths.MaxAbs : 0);
        if (!study.IsFullResolution && setup.BoxHalfWidth < needed)
            throw new CalculationException($"a box of half-width {setup.BoxHalfWidth:F1} bohr does not hold an atom's projectors; set numerics.box_half_width to {needed + 0.05:F1} bohr or more");
    }
}
