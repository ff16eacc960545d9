using Dft.Numerics.Corrector;
using Dft.Numerics.Inputs;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.PointDefects;

namespace Dft.Seed.Jobs;

/// <summary>Point defects in a specimen of the size that domain.atoms gives.</summary>
internal static class EmbeddedDefectReader
{
    public static EmbeddedDefectProblem Read(
        JobTable job,
        Model model,
        Method method,
        TaskKeys task,
        ImmutableArray<PointDefect> defects,
        long atoms
    )
    {
        if (method == Method.Bloch || defects.IsEmpty)
            task.ForbidErrorBar();

        if (method == Method.Bloch)
        {
            var electrons = job.Table("electrons");
            throw electrons.Refusal(
                "method",
                "\"bloch\" is periodic; use domain.repeat in place of domain.atoms, or the method \"gauss\""
            );
        }

        return new EmbeddedDefectProblem(model, defects, atoms)
        {
            Rule = NumericsKeys.RuleOf(method),
            EstimateError = task.ErrorBar,
            Binding = task.WantsBinding(model.Crystal, defects),
        };
    }
}
