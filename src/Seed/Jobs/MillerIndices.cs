using Dft.Numerics.Algebra;
using Dft.Numerics.Crystals;

namespace Dft.Seed.Jobs;

/// <summary>Reads the planes and directions of an entry of [[defects]].</summary>
internal static class MillerIndices
{
    public const double Largest = 20;

    /// <summary>A vector is taken for zero unless some component is larger than this.</summary>
    private const double Smallest = 1e-3;

    private const string NeedsHexagonalCell =
        "needs a hexagonal cell whose first two vectors are 120° apart; "
        + "give three Miller indices, as in [1, 1, 1]";

    /// <summary>A required vector that is not zero. The example is for the message.</summary>
    public static Vec3 ReadDirection(JobTable entry, string key, string example)
    {
        var vector = entry.Vector(key, Largest) ?? throw entry.Missing(key, example);
        return vector.MaxAbs > Smallest ? vector : throw entry.Refusal(key, "must not be zero");
    }

    /// <summary>The key plane: three Miller indices, four Miller-Bravais ones, or a name.</summary>
    /// <param name="entry">The defect's table.</param>
    /// <param name="host">The crystal.</param>
    /// <param name="holding">Vectors in the plane, which choose among the three prismatic ones.</param>
    public static Vec3 ReadPlane(JobTable entry, Crystal host, params Vec3[] holding)
    {
        if (entry.IsText("plane"))
            return ReadNamedPlane(entry, host, holding);

        bool hasFourIndices = entry.Items("plane")?.Length == 4;
        return hasFourIndices ? ReadFourIndices(entry, host) : ReadDirection(entry, "plane", "[1, 1, 1]");
    }

    private static Vec3 ReadNamedPlane(JobTable entry, Crystal host, Vec3[] holding)
    {
        string name = entry.Choice("plane", "basal", "prismatic")!;
        if (!HexagonalPlanes.IsHexagonal(host.Cell))
            throw entry.Refusal("plane", $"\"{name}\" {NeedsHexagonalCell}");

        return name == "basal" ? HexagonalPlanes.Basal : HexagonalPlanes.Prismatic(holding);
    }

    private static Vec3 ReadFourIndices(JobTable entry, Crystal host)
    {
        double[] indices = entry.Numbers("plane", 4)!;
        if (!HexagonalPlanes.IsHexagonal(host.Cell))
            throw entry.Refusal("plane", $"with four indices, {NeedsHexagonalCell}");

        var plane = HexagonalPlanes.FromMillerBravais(indices[0], indices[1], indices[2], indices[3]);
        if (plane is not null && indices.Max(Math.Abs) is > 0 and <= Largest)
            return plane.Value;

        throw entry.Refusal(
            "plane",
            $"of four indices, the first three must sum to zero, and the largest be from 1 to {Largest}"
        );
    }
}
