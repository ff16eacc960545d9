using Dft.Numerics;
using Dft.Numerics.Crystals;
using Dft.Numerics.Extended;

namespace Dft.Seed.Jobs;

/// <summary>Reads the entry of [[defects]] that describes a dislocation or a planar fault.</summary>
internal static class ExtendedDefectReader
{
    private const int DefaultSlipSteps = 6;
    private const int MostSlipSteps = 200;

    /// <summary>The largest sine of the angle between a slip and its plane.</summary>
    private const double InPlaneTolerance = 1e-3;

    /// <summary>In nearest-neighbour distances: two, and a little for rounding.</summary>
    private const double LongestSlip = 2.01;

    /// <summary>The least distance from a fault to a layer of atoms, in bohr.</summary>
    private const double LeastClearance = 0.1;

    /// <summary>Both are null if the job has point defects, or none.</summary>
    public static (Dislocation? Dislocation, PlanarFault? Fault) Read(JobTable job, Crystal host)
    {
        var entries = job.Tables("defects");
        var extended = entries.FirstOrDefault(entry =>
            DefectReader.TypeOf(entry) is "dislocation" or "fault"
        );
        if (extended is null)
            return (null, null);

        if (entries.Count > 1)
            throw extended.Refusal("type", "a dislocation or a fault must be the job's only defect");

        try
        {
            return DefectReader.TypeOf(extended) == "fault"
                ? (null, ReadFault(extended, host))
                : (ReadDislocation(extended, host), null);
        }
        catch (CalculationException refusal)
        {
            throw job.Refusal("defects[1]", refusal.Message);
        }
    }

    /// <summary>The error for an extended defect that k-points cannot solve.</summary>
    public static InputException NeedsQuadrature(JobTable job)
    {
        const string Cause = "\"bloch\" takes no dislocation, and relaxes no fault; use \"gauss\"";
        return job.Table("electrons").Refusal("method", Cause);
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
