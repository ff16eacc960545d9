using Dft.Numerics;
using Dft.Numerics.Algebra;
using Dft.Numerics.Crystals;
using Dft.Numerics.Extended;

namespace Dft.Seed.Jobs;

/// <summary>Reads a dislocation or a planar fault from [[defects]].</summary>
internal static class ExtendedDefectReader
{
    private const double LargestIndex = 20;

    private static readonly Vec3[] Prismatic = [new(0, 1, 0), new(1, 0, 0), new(1, -1, 0)];

    /// <summary>Both are null if the job has point defects, or none.</summary>
    public static (Dislocation? Dislocation, PlanarFault? Fault) Read(JobTable job, Crystal host)
    {
        var tables = job.Tables("defects");
        if (tables.FirstOrDefault(entry => DefectReader.TypeOf(entry) is "dislocation" or "fault") is not { } table) return default;
        if (tables.Count > 1) throw table.Refusal("type", "a dislocation or a fault must be the job's only defect");
        try
        {
            return DefectReader.TypeOf(table) == "fault" ? (null, Fault(table, host)) : (Dislocation(table, host), null);
        }
        catch (CalculationException refusal)
        {
            throw job.Refusal("defects[1]", refusal.Message);
        }
    }

    /// <summary>Miller indices, from three, from Miller and Bravais's four, or from a name. Of the prismatic planes, it is the first that holds some vectors.</summary>
    public static Vec3 Plane(JobTable table, Crystal host, params Vec3[] holding)
    {
        var (a, b, c) = (host.Cell.A, host.Cell.B, host.Cell.C);
        bool hexagonal = Math.Abs(a.Length / b.Length - 1) + Math.Abs(a.Unit.Dot(b.Unit) + 0.5) + a.Cross(b).Unit.Cross(c.Unit).Length < 1e-4;
        const string NotHexagonal = "needs a hexagonal cell whose first two vectors are 120° apart; give three Miller indices, as in [1, 1, 1]";
        if (table.IsText("plane"))
        {
            string name = table.Choice("plane", "basal", "prismatic")!;
            return !hexagonal ? throw table.Refusal("plane", $"\"{name}\" {NotHexagonal}") : name == "basal" ? new(0, 0, 1)
                : Prismatic.FirstOrDefault(plane => holding.All(vector => Math.Abs(plane.Dot(vector)) < 1e-3), Prismatic[0]);
        }

        if (table.Items("plane")?.Length != 4) return Direction(table, "plane", "[1, 1, 1]");
        double[] four = table.Numbers("plane", 4)!;
        return !hexagonal ? throw table.Refusal("plane", $"with four indices, {NotHexagonal}")
            : four[0] + four[1] + four[2] == 0 && four.Max(Math.Abs) is > 0 and <= LargestIndex ? new(four[0], four[1], four[3])
            : throw table.Refusal("plane", $"of four indices, the first three must sum to zero, and the largest be from 1 to {LargestIndex}");
    }

    private static Vec3 Direction(JobTable table, string key, string example) =>
        (table.Vector(key, LargestIndex) ?? throw table.Missing(key, example)) is { MaxAbs: > 1e-3 } vector ? vector : throw table.Refusal(key, "must not be zero");

    private static Dislocation Dislocation(JobTable table, Crystal host)
    {
        table.Forbid("of the cylinder belongs under [domain]", "radius");
        table.Allow("a dislocation", "type", "burgers", "line", "plane", "position", "splitting");
        var (burgers, line) = (Direction(table, "burgers", "[1, 0, 0]"), Direction(table, "line", "[1, 0, 0]"));
        var dislocation = new Dislocation(
            burgers, line, Plane(table, host, burgers, line), table.Vector("position", LargestIndex), table.Quantity("splitting", Units.Length, "0 nm", "20 nm") ?? 0);
        _ = new DislocationLine(host, dislocation);
        return dislocation;
    }

    private static PlanarFault Fault(JobTable table, Crystal host)
    {
        table.Allow("a fault", "type", "plane", "slip", "position", "steps");
        var slip = Direction(table, "slip", "[0.3333333, 0.6666667, 0]");
        var fault = new PlanarFault(Plane(table, host, slip), slip, table.Vector("position", LargestIndex), (int)(table.Count("steps", 1, 200) ?? 6));
        var plane = new SlipPlane(host, fault.Plane * host.Cell.Dual, fault.Position * host.Cell);
        if (Math.Abs((slip * host.Cell).Unit.Dot(plane.Normal)) > 1e-3) throw table.Refusal("slip", "must lie in the plane");
        if ((slip * host.Cell).Length > 2.01 * host.NearestNeighbourDistance) throw table.Refusal("slip", "is longer than two atomic spacings; it is in units of the cell's vectors");
        return plane.Clearance > 0.1 ? fault : throw table.Refusal("position", "lies in a layer of atoms; move it between two, or leave it out");
    }
}
