using Dft.Numerics.Extended;
using Dft.Numerics.Inputs;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.Dislocations;

namespace Dft.Seed.Jobs;

/// <summary>A dislocation in the cylinder of domain.radius.</summary>
internal static class DislocationReader
{
    public static DislocationProblem Read(
        JobTable job,
        Model model,
        Method method,
        TaskKeys task,
        Dislocation dislocation,
        double? radius
    )
    {
        var domain = job.Table("domain");
        domain.Forbid(
            "cannot go with a dislocation, whose domain is an unloaded cylinder; give radius alone",
            ["atoms", "repeat", "strain"]
        );
        if (radius is null)
            throw domain.Missing("radius", "\"100 nm\"");

        if (method == Method.Bloch)
            throw ExtendedDefectReader.NeedsQuadrature(job);

        NumericsKeys.ForbidPointDefectSettings(job.Table("numerics"));
        task.CheckSpectrumSites();
        task.ForbidErrorBar();
        return new DislocationProblem(model, dislocation, radius.Value)
        {
            Rule = NumericsKeys.RuleOf(method),
        };
    }
}
