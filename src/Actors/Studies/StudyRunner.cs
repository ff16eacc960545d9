using Dft.Actors.Coordination;
using Dft.Numerics.Studies;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Studies;

/// <summary>The one driver of a job's studies. It orders the steps that Numerics offers, and holds no formulas.</summary>
internal sealed class StudyRunner
{
    private readonly IWorkers workforce;
    private readonly Notebook notebook;
    private readonly UnitCells unitCells;
    private readonly CoarseGrainedStudy pointDefects;
    private readonly DislocationStudy dislocations;

    private StudyRunner(IReadOnlyList<Study> studies, IWorkers workforce, Action<Progress> report)
    {
        bool manySizes = studies.DistinctBy(study => (study.Atoms, study.Radius)).Count() > 1;
        (this.workforce, notebook) = (workforce, new(studies[0], report));
        unitCells = new(workforce, notebook);
        (pointDefects, dislocations) = (new(workforce, unitCells, notebook, manySizes), new(workforce, unitCells, notebook, manySizes));
    }

    /// <summary>One that fails to converge does not stop the others. A sweep keeps no fields or meshes, which would fill the memory.</summary>
    public static async Task<ImmutableArray<Findings>> Run(IReadOnlyList<Study> studies, IWorkers workforce, Action<Progress> report)
    {
        var (runner, findings) = (new StudyRunner(studies, workforce, report), ImmutableArray<Findings>.Empty);
        foreach (var study in studies)
        {
            runner.notebook.Begin(study, studies.Count == 1 ? "" : $"run {findings.Length + 1} of {studies.Count}: ");
            try
            {
                await runner.Run(study);
            }
            catch (NotConvergedException failure)
            {
                runner.notebook.Note(found => found with { Failure = failure.Message });
            }

            findings = findings.Add(studies.Count == 1 ? runner.notebook.Findings : runner.notebook.Findings with { Fields = null, Mesh = null, Path = [] });
        }

        return findings;
    }

    private async Task Run(Study study)
    {
        if (study.FindLattice)
        {
            study = study with { Crystal = await unitCells.Equilibrium(study), FindLattice = false };
            notebook.Note(found => found with { Study = study });
        }

        foreach (string warning in new Rules(study).Warnings()) notebook.Warn(warning);
        var elasticity = study.NeedsElasticity ? await unitCells.Elasticity(study) : null;
        if (study.Elastic || study.Dislocation is not null) notebook.Note(found => found with { Elasticity = elasticity });
        if (study is { Relax: true, Atoms: not null } or { Dislocation: not null } && elasticity is { IsStable: false })
            throw new NotConvergedException("the crystal is elastically unstable at this strain and smearing, so a specimen of it has no relaxed state");
        await (study.Dislocation is not null ? dislocations.Run(study, elasticity!)
            : study.Fault is not null ? new FaultStudy(workforce, unitCells, notebook).Run(study)
            : study.Method == Method.Bloch ? new BlochStudy(unitCells, notebook).Run(study)
            : study.Method == Method.FiniteElement ? new FiniteElementStudy(unitCells, notebook).Run(study)
            : study.IsFullResolution ? new FullResolutionStudy(workforce, notebook).Run(study)
            : pointDefects.Run(study, elasticity));
        if (study.SpectrumSites.IsEmpty) return;

        notebook.Report(new("local densities of states"));
        var fields = notebook.Findings.Fields!;
        var spectra = await Questions.Ask(workforce, LocalSpectra.FirstBounds(study, fields), bounds => LocalSpectra.Ask(study, fields, bounds));
        notebook.Note(found => found with { Spectra = spectra });
    }
}
