using Dft.Numerics;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;

namespace Dft.Seed.Jobs;

/// <summary>A job's settings and size, found before any computing. Making one refuses a job that this machine cannot hold.</summary>
internal sealed record Feasibility(UnitCellSettings Cell, CoarseGrainedPlan? Plan, double MemoryBytes)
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

            var cell = study.Method == Method.Bloch ? rules.Bloch() : rules.Predictor();
            long cells = study is { Method: Method.Bloch, Defects.IsEmpty: false, Repeat: { } repeat } ? repeat.Product : 1;
            if (overNetwork && cells * cell.Grid.Product > Limits.SentCellPoints)
                throw new CalculationException($"a cell of over {Limits.SentCellPoints} grid points cannot be sent to a worker; run it without --listen");
            if (study.Method == Method.Bloch) return new(cell, null, memory);
            return rules.Defect(cell).Quadrature.HasFeasibleBox ? new(cell, CoarseGrainedPlan.For(study, study.Crystal, cell), memory)
                : throw new CalculationException($"the quadrature's box would have over {Limits.BoxPoints} points; lower numerics.box_half_width or numerics.grid");
        }
        catch (CalculationException refusal)
        {
            throw new InputException($"{job.Path}: {refusal.Message}");
        }
    }
}
