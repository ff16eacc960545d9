using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Studies;

/// <summary>What a study has found so far, which is what gets reported even if it then fails to converge.</summary>
internal sealed class Notebook(Study study, Action<Progress> report)
{
    private string heading = "";

    public Findings Findings { get; private set; } = new(study);

    /// <summary>Turns to another study of the same job, whose progress is reported under a heading.</summary>
    public void Begin(Study next, string title) => (Findings, heading) = (new(next), title);

    public void Note(Func<Findings, Findings> change) => Findings = change(Findings);

    public void Warn(string warning) => Note(found => found.Warnings.Contains(warning) ? found : found with { Warnings = found.Warnings.Add(warning) });

    public void Describe(UnitCellSettings cell, UnitCellSolution bulk, CoarseGrainedPlan plan) =>
        Note(found => found with { Atoms = plan.Atoms, Bulk = PerfectCrystal.Of(bulk), CellSettings = cell, DefectSettings = plan.Settings, Quadrature = plan.Settings.Quadrature, Census = plan.Census });

    public void CountIterations(int iterations) => Note(found => found with { ScfIterations = found.ScfIterations + iterations });

    public void CountStep() => Note(found => found with { RelaxationSteps = found.RelaxationSteps + 1 });

    /// <summary>Progress with a residual is an iteration of the quadratures, and is counted.</summary>
    public void Report(Progress progress)
    {
        if (progress.Residual is { } residual) Note(found => found with { ScfIterations = found.ScfIterations + 1, Residuals = found.Residuals.Add(residual) });
        report(progress with { Stage = heading + progress.Stage });
    }
}
