using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Dft.Tests.Seed;

/// <summary>
/// This build goes on from a released one's checkpoints, and keeps the keys of its results.
/// </summary>
[Trait("Tier", "Slow")]
public sealed class ReleasedFormatTests : IDisposable
{
    /// <summary>
    /// Numbers agree within this, in their own units, or within this share of their size if that is more.
    /// The quadratures are in single precision, and their sums depend on the processor's vector width.
    /// </summary>
    private const double Tolerance = 1e-4;

    /// <summary>These keys must stay, but their values describe the machine and the build.</summary>
    private static readonly string[] UnrepeatableKeys =
    [
        "wallSeconds",
        "vectorBits",
        "nanosecondsPerPointStep",
        "version",
    ];

    private readonly Sandbox sandbox = new();

    public static TheoryData<string> Jobs => ["vacancy", "sweep", "dislocation"];

    [Theory]
    [MemberData(nameof(Jobs))]
    public async Task AReleasedCheckpointResumesAndEndsWithTheReleasedResult(string name)
    {
        var job = new ReleasedJob(name);
        var run = await job.Resumed();

        Assert.Contains("going on from", run.Errors);
        Assert.DoesNotContain("computed again", run.Errors);
        AssertKeeps(job.Result, run.Result);
    }

    [Theory]
    [MemberData(nameof(Jobs))]
    public async Task AReleasedResultIsRecognisedAsTheSameJobs(string name)
    {
        var job = new ReleasedJob(name);
        job.SetUp(sandbox, "result.json");

        // The stored fingerprint is read: a job with one change is refused, for that change alone.
        sandbox.Write("other.toml", job.Text.Replace("2 eV", "3 eV", StringComparison.Ordinal));
        var other = await sandbox.Start("run other.toml --out job.out").Exits(2);
        Assert.Contains("results of another job, which differs in electrons.smearing;", other.Errors);

        // The job itself may use the folder, and begins to compute.
        await sandbox.Start("run job.toml").Says("unit cell");
    }

    public void Dispose() => sandbox.Dispose();

    /// <summary>Requires every key and value of a released result. A later build may add keys.</summary>
    private static void AssertKeeps(JsonNode released, JsonNode? current)
    {
        string path = released.GetPath();
        Assert.True(current is not null, $"{path} is missing");
        Assert.True(
            released.GetValueKind() == current.GetValueKind(),
            $"{path} was {released}, and is {current}"
        );
        switch (released)
        {
            case JsonObject members:
                foreach (var (key, value) in members)
                {
                    if (UnrepeatableKeys.Contains(key))
                    {
                        Assert.True(current[key] is not null, $"{path}.{key} is missing");
                    }
                    else if (key == "scfIterations")
                    {
                        // A later build may converge sooner.
                        Assert.InRange((int)current[key]!, 1, (int)value!);
                    }
                    else if (key == "warnings")
                    {
                        // A later build may warn of more.
                        Assert.Superset(Texts(value!), Texts(current[key]!));
                    }
                    else
                    {
                        AssertKeeps(value!, current[key]);
                    }
                }

                break;
            case JsonArray items:
                Assert.True(items.Count == current.AsArray().Count, $"{path} has another length");
                for (int i = 0; i < items.Count; i++)
                {
                    AssertKeeps(items[i]!, current[i]);
                }

                break;
            default:
                Assert.True(SameValue(released, current), $"{path} was {released}, and is {current}");
                break;
        }
    }

    private static HashSet<string> Texts(JsonNode list) => [.. list.AsArray().GetValues<string>()];

    private static bool SameValue(JsonNode released, JsonNode current)
    {
        return released.GetValueKind() switch
        {
            JsonValueKind.Number => SameNumber((double)released, (double)current),
            JsonValueKind.String => SameText((string)released!, (string)current!),
            _ => JsonNode.DeepEquals(released, current),
        };
    }

    /// <summary>Counts must be equal, however large they are.</summary>
    private static bool SameNumber(double released, double current)
    {
        if (double.IsInteger(released) && double.IsInteger(current))
        {
            return released == current;
        }

        return Math.Abs(current - released) <= Tolerance * Math.Max(1, Math.Abs(released));
    }

    /// <summary>
    /// A setting such as "17.93 bohr" may differ in its last digits. Git may change line endings.
    /// </summary>
    private static bool SameText(string released, string current)
    {
        if (Quantity.Parse(released) is { } was && Quantity.Parse(current) is { } now)
        {
            return was.Unit == now.Unit && Math.Abs(now.Value - was.Value) <= 1e-9 * Math.Abs(was.Value);
        }

        return released.ReplaceLineEndings() == current.ReplaceLineEndings();
    }

    private sealed record Quantity(double Value, string Unit)
    {
        public static Quantity? Parse(string text)
        {
            string[] words = text.Split(' ');
            if (
                words.Length == 2
                && double.TryParse(words[0], CultureInfo.InvariantCulture, out double value)
            )
            {
                return new Quantity(value, words[1]);
            }

            return null;
        }
    }
}
