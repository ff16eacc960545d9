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
            await (study.Method == Method.Bloch ? new BlochStudy(unitCells, notebook).Run(study) : new CoarseGrainedStudy(workforce, unitCells, notebook).Run(study));
            return notebook.Findings;
        }
        catch (NotConvergedException failure)
        {
            return notebook.Findings with { Failure = failure.Message };
        }
    }
}
