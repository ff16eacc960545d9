using Dft.Numerics.Crystals;
using Dft.Numerics.Extended;
using Dft.Numerics.Inputs;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.Faults;

namespace Dft.Seed.Jobs;

/// <summary>The curve of a stacking fault, by k-points or by a quadrature.</summary>
internal sealed class FaultReader(JobTable defect, Crystal crystal) : ExtendedDefectReader
{
    private const int DefaultSlipSteps = 6;
    private const int MostSlipSteps = 200;

    /// <summary>The largest sine of the angle between a slip and its plane.</summary>
    private const double InPlaneTolerance = 1e-3;

    /// <summary>In nearest-neighbour distances: two, and a little for rounding.</summary>
    private const double LongestSlip = 2.01;

    /// <summary>The least distance from a fault to a layer of atoms, in bohr.</summary>
    private const double LeastClearance = 0.1;

    private readonly PlanarFault fault = ReadFault(defect, crystal);

    public override FaultProblem Read(JobTable job, Model model, Method method, TaskKeys task, double? radius)
    {
        var domain = job.Table("domain");
        var numerics = job.Table("numerics");
        DomainKeys.ForbidRadius(domain);
        string[] domainKeys = ["atoms", "repeat", "strain"];
        domain.Forbid("cannot go with a fault, which lies in an endless crystal; remove it", domainKeys);
        if (method == Method.Bloch && task.Relax)
            throw NeedsQuadrature(job);

        NumericsKeys.ForbidPointDefectSettings(numerics);
        task.CheckSpectrumSites();
        task.ForbidErrorBar();
        if (method != Method.Bloch)
            return new EmbeddedFaultProblem(model, fault) { Rule = NumericsKeys.RuleOf(method) };

        // In a stack of faults, the resolved radius sets the distance between them.
        NumericsKeys.ForbidQuadratureSettings(numerics, except: "resolved_radius");
        return new KPointFaultProblem(model, fault);
    }

    private static PlanarFault ReadFault(JobTable entry, Crystal host)
    {
        entry.Allow("a fault", "type", "plane", "slip", "position", "steps");
        var slip = MillerIndices.ReadDirection(entry, "slip", "[0.3333333, 0.6666667, 0]");
        var plane = MillerIndices.ReadPlane(entry, host, slip);
        var position = entry.Vector("position", MillerIndices.Largest);
        int steps = (int)(entry.Count("steps", 1, MostSlipSteps) ?? DefaultSlipSteps);
        var fault = new PlanarFault(plane, slip, position, steps);
        CheckFault(entry, host, fault);
        return fault;
    }

    private static void CheckFault(JobTable entry, Crystal host, PlanarFault fault)
    {
        var plane = new SlipPlane(host, fault.Plane * host.Cell.Dual, fault.Position * host.Cell);
        var slip = fault.Slip * host.Cell;
        if (Math.Abs(slip.Unit.Dot(plane.Normal)) > InPlaneTolerance)
            throw entry.Refusal("slip", "must lie in the plane");

        if (slip.Length > LongestSlip * host.NearestNeighbourDistance)
        {
            throw entry.Refusal(
                "slip",
                "is longer than two atomic spacings; it is in units of the cell's vectors"
            );
        }

        bool isBetweenLayers = plane.Clearance > LeastClearance;
        if (!isBetweenLayers)
            throw entry.Refusal("position", "lies in a layer of atoms; move it between two, or leave it out");
    }
}
