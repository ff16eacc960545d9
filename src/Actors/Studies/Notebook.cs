using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;

namespace Dft.Actors.Studies;

/// <summary>What a run has found so far, which is what gets reported even if it then fails to converge.</summary>
internal sealed class Notebook(Study study, Action<Progress> report)
{
    public Findings Findings { get; private set; } = new(study);

    public void Note(Func<Findings, Findings> change) => Findings = change(Findings);

    public void Warn(string warning) => Note(found => found.Warnings.Contains(warning) ? found : found with { Warnings = found.Warnings.Add(warning) });

    public void Describe(UnitCellSettings cell, UnitCellSolution bulk, CoarseGrainedPlan plan) =>
        Note(found => found with { Atoms = plan.Atoms, Bulk = PerfectCrystal.Of(bulk), CellSettings = cell, DefectSettings = plan.Settings, Quadrature = plan.Settings.Quadrature, Census = plan.Census });

    public void CountIterations(int iterations) => Note(found => found with { ScfIterations = found.ScfIterations + iterations });

    public void Report(Progress progress) => report(progress);
}
