using Dft.Numerics.Extended;
using Dft.Numerics.Inputs;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.Faults;

namespace Dft.Seed.Jobs;

/// <summary>The curve of a stacking fault, by k-points or by a quadrature.</summary>
internal static class FaultReader
{
    public static FaultProblem Read(
        JobTable job,
        Model model,
        Method method,
        TaskKeys task,
        PlanarFault fault
    )
    {
        var domain = job.Table("domain");
        var numerics = job.Table("numerics");
        string[] domainKeys = ["atoms", "repeat", "strain"];
        domain.Forbid("cannot go with a fault, which lies in an endless crystal; remove it", domainKeys);
        if (method == Method.Bloch && task.Relax)
            throw ExtendedDefectReader.NeedsQuadrature(job);

        NumericsKeys.ForbidPointDefectSettings(numerics);
        task.CheckSpectrumSites();
        task.ForbidErrorBar();
        if (method != Method.Bloch)
            return new EmbeddedFaultProblem(model, fault) { Rule = NumericsKeys.RuleOf(method) };

        // In a stack of faults, the resolved radius sets the distance between them.
        NumericsKeys.ForbidQuadratureSettings(numerics, except: "resolved_radius");
        return new KPointFaultProblem(model, fault);
    }
}
