using Dft.Actors.Coordination;
using Dft.Numerics.Studies;

namespace Dft.Actors.Studies;

/// <summary>The one driver of a study. It orders the steps that Numerics offers, and holds no formulas.</summary>
internal static class StudyRunner
{
    public static async Task<Findings> Run(Study study, IWorkforce workforce, Action<Progress> report)
    {
        var notebook = new Notebook(study, report);
        var unitCells = new UnitCells(workforce, notebook);
        try
        {
            if (study.FindLattice)
            {
                study = study with { Crystal = await unitCells.Equilibrium(study), FindLattice = false };
                notebook.Note(found => found with { Study = study });
            }

            foreach (string warning in new Rules(study).Warnings()) notebook.Warn(warning);
            var elasticity = study.NeedsElasticity ? await unitCells.Elasticity(study) : null;
            if (study.Elastic) notebook.Note(found => found with { Elasticity = elasticity });
            if (study is { Relax: true, Atoms: not null } && elasticity is { IsStable: false })
                throw new NotConvergedException("the crystal is elastically unstable at this strain and smearing, so a specimen of it has no relaxed state");
            await (study.Method == Method.Bloch ? new BlochStudy(unitCells, notebook).Run(study)
                : study.IsFullResolution ? new FullResolutionStudy(workforce, notebook).Run(study)
                : new CoarseGrainedStudy(workforce, unitCells, notebook).Run(study, elasticity));
            return notebook.Findings;
        }
        catch (NotConvergedException failure)
        {
            return notebook.Findings with { Failure = failure.Message };
        }
    }
}
