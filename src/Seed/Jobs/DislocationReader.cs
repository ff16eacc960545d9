using Dft.Numerics.Crystals;
using Dft.Numerics.Extended;
using Dft.Numerics.Inputs;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.Dislocations;

namespace Dft.Seed.Jobs;

/// <summary>A dislocation in the cylinder of domain.radius.</summary>
internal sealed class DislocationReader(JobTable defect, Crystal crystal) : ExtendedDefectReader
{
    private readonly Dislocation dislocation = ReadDislocation(defect, crystal);

    public override DislocationProblem Read(
        JobTable job,
        Model model,
        Method method,
        TaskKeys task,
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
            throw NeedsQuadrature(job);

        NumericsKeys.ForbidPointDefectSettings(job.Table("numerics"));
        task.CheckSpectrumSites();
        task.ForbidErrorBar();
        return new DislocationProblem(model, dislocation, radius.Value)
        {
            Rule = NumericsKeys.RuleOf(method),
        };
    }

    private static Dislocation ReadDislocation(JobTable entry, Crystal host)
    {
        entry.Forbid("of the cylinder belongs under [domain]", "radius");
        entry.Allow("a dislocation", "type", "burgers", "line", "plane", "position", "splitting");
        var burgers = MillerIndices.ReadDirection(entry, "burgers", "[1, 0, 0]");
        var line = MillerIndices.ReadDirection(entry, "line", "[1, 0, 0]");
        var plane = MillerIndices.ReadPlane(entry, host, burgers, line);
        var position = entry.Vector("position", MillerIndices.Largest);
        double splitting = entry.Quantity("splitting", Units.Length, "0 nm", "20 nm") ?? 0;
        var dislocation = new Dislocation(burgers, line, plane, position, splitting);

        // Placing the line in the crystal refuses one that cannot lie there.
        _ = new DislocationLine(host, dislocation);
        return dislocation;
    }
}
