using System.Text.Json.Nodes;
using Dft.Numerics.Algebra;

namespace Dft.Seed.Reports;

/// <summary>How result.json writes lists, vectors, tensors and settings.</summary>
internal static class Json
{
    /// <summary>
    /// Adds a key, unless its value is null. The file leaves out whatever a run does not have.
    /// </summary>
    public static void Put(this JsonObject json, string key, JsonNode? value)
    {
        if (value is not null)
            json[key] = value;
    }

    public static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> toNode) =>
        [.. items.Select(toNode)];

    public static JsonArray Vector(Vec3 vector) => [vector.X, vector.Y, vector.Z];

    public static JsonArray Rows(Mat3 matrix) => [Vector(matrix.A), Vector(matrix.B), Vector(matrix.C)];

    /// <summary>A symmetric tensor, in the order xx, yy, zz, yz, xz, xy.</summary>
    public static JsonArray Components(Mat3 tensor) => List(tensor.ToComponents(), value => value);

    public static JsonArray? Counts(Int3? counts) => counts is { } given ? [given.X, given.Y, given.Z] : null;

    /// <summary>A quantity as a job file spells it, or null if it is absent or infinite.</summary>
    public static string? Setting(double? value, string unit) =>
        value is { } number && double.IsFinite(number) ? $"{number:R} {unit}" : null;
}
