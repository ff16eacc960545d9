using Dft.Numerics.Algebra;
using Dft.Numerics.Inputs;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.Cells;

namespace Dft.Seed.Jobs;

/// <summary>A periodic cell without defects, by k-points or by a quadrature at every grid point.</summary>
internal static class PerfectCellReader
{
    /// <summary>A repeat goes with k-points only. With a quadrature it makes a supercell.</summary>
    public static Problem Read(JobTable job, Model model, Method method, TaskKeys task, Int3? repeat)
    {
        var numerics = job.Table("numerics");
        task.ForbidErrorBar();
        if (method == Method.Bloch)
        {
            NumericsKeys.ForbidQuadratureSettings(numerics);
            return new PerfectCellProblem(model) { Repeat = repeat ?? Int3.One };
        }

        numerics.Forbid(
            "is a setting for a job with a [domain], and this one samples every point of its cell",
            [.. JobKeys.OfCorrector, "k_mesh"]
        );
        return new FullResolutionProblem(model, NumericsKeys.RuleOf(method));
    }
}
