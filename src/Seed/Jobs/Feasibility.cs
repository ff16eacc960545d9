using Dft.Numerics;
using Dft.Numerics.Grids;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;

namespace Dft.Seed.Jobs;

/// <summary>A job's settings and size, found before any computing. Making one refuses a job that this machine cannot hold.</summary>
internal sealed record Feasibility(UnitCellSettings Cell, ImmutableArray<QuadratureSetup> Quadratures, CoarseGrainedPlan? Plan, double MemoryBytes)
{
    /// <summary>One for each of the job's studies.</summary>
    public static ImmutableArray<Feasibility> Of(Job job, bool overNetwork = false) =>
        [.. job.Studies.Select((study, run) => job.Sweep.Checking(run, () => Of(job.Path, study, overNetwork)))];

    private static Feasibility Of(string path, Study study, bool overNetwork)
    {
        try
        {
            var rules = new Rules(study.Oriented());
            if (study.Method == Method.FiniteElement) return OnMesh(study, rules);
            double memory = CostEstimate.Memory(study), available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
            if (memory > available)
            {
                throw new CalculationException($"the job needs about {memory / 1e9:G3} GB, and this machine has {available / 1e9:G3} GB; "
                    + "use fewer defects, a smaller repeat or resolved radius, a lower accuracy or more smearing");
            }

            var cell = study.Method == Method.Bloch ? rules.Bloch() : study.IsFullResolution ? rules.FullResolution().Cell : rules.Predictor();
            long cells = study is { Method: Method.Bloch, IsPerfect: false } ? study.Repeat?.Product ?? rules.SlabCells : 1;
            if (overNetwork && cells * cell.Grid.Product > Limits.SentCellPoints)
                throw new CalculationException($"a cell of over {Limits.SentCellPoints} grid points cannot be sent to a worker; run it without --listen");
            ImmutableArray<QuadratureSetup> quadratures = study.Method == Method.Bloch ? [] : study.IsFullResolution ? [rules.FullResolution().Quadrature] : [.. rules.Defect(cell).Levels];
            foreach (var setup in quadratures) Check(setup, study);
            var plan = !study.HasCorrector ? null : study.IsExtended ? Extended(study, cell) : CoarseGrainedPlan.For(study, study.Crystal, cell);
            foreach (var site in plan is { Block.Periodic: false } ? study.SpectrumSites : [])
            {
                var position = site * study.Crystal.Cell;
                if ((plan!.Block.ExtendedCore?.Distance(position) ?? plan.Block.Cores.Min(core => (position - core * study.Crystal.Cell).Length)) > plan.Settings.SampledRadius)
                    throw new CalculationException($"task.ldos_sites: {site} is beyond the sampled radius of {plan.Settings.SampledRadius:F1} bohr; for the perfect crystal's, run a job without defects");
            }

            return new(cell, quadratures, plan, memory);
        }
        catch (CalculationException refusal)
        {
            throw new InputException($"{path}: {refusal.Message}");
        }
    }

    /// <summary>The first mesh. A run checks each finer one in turn.</summary>
    private static Feasibility OnMesh(Study study, Rules rules) => MeshCost.OfFirst(study).Select(cost => cost.Excess()).OfType<string>().FirstOrDefault() is { } excess
        ? throw new CalculationException(excess) : new(rules.OnMesh(new MeshRule(study).First()), [], null, CostEstimate.Memory(study));

    /// <summary>The plan of the resolved atoms, with every atom still on its site.</summary>
    private static CoarseGrainedPlan Extended(Study study, UnitCellSettings cell)
    {
        var (oriented, line) = (study.Oriented(), study.Line());
        var plan = ExtendedPlan.For(oriented, oriented.Crystal, cell, line?.ExtendedCore ?? study.Plane()!.ExtendedCore, _ => default);
        double least = line is null ? 0 : plan.LeastRadius(line, line.ExtendedCore);
        return !(study.Radius < least) ? plan.Core
            : throw new CalculationException($"domain.radius must hold the resolved core with room to spare; raise it to {Math.Ceiling(least * Units.AngstromPerBohr) / 10} nm or more");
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
