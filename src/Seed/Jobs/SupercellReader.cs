using Dft.Numerics.Algebra;
using Dft.Numerics.Corrector;
using Dft.Numerics.Inputs;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.PointDefects;

namespace Dft.Seed.Jobs;

/// <summary>Point defects in the periodic supercell of domain.repeat.</summary>
internal static class SupercellReader
{
    public static PointDefectProblem Read(
        JobTable job,
        Model model,
        Method method,
        TaskKeys task,
        ImmutableArray<PointDefect> defects,
        Int3 repeat
    )
    {
        if (method == Method.Bloch)
        {
            task.ForbidErrorBar();
            NumericsKeys.ForbidQuadratureSettings(job.Table("numerics"));
            return new KPointSupercellProblem(model, defects, repeat);
        }

        if (defects.IsEmpty)
            task.ForbidErrorBar();

        return new QuadratureSupercellProblem(model, defects, repeat)
        {
            Rule = NumericsKeys.RuleOf(method),
            EstimateError = task.ErrorBar,
        };
    }
}
