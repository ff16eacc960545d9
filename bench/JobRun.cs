using System.Text.Json.Nodes;
using Dft.Numerics.Quadrature;
using Dft.Seed;

namespace Dft.Bench;

/// <summary>A whole run of qcdft in a process of its own, timed from outside.</summary>
internal sealed record JobRun(JsonNode Result, string[] Log, double Seconds, long Memory)
{
    /// <summary>This machine's widest vectors, and 256 bits too if it has more.</summary>
    public static int[] Widths => [.. new[] { LanczosKernel.WidestVectorBits, Math.Min(256, LanczosKernel.WidestVectorBits) }.Distinct()];

    public CellAnswer Cell => new(
        this["freeEnergyPerAtomEv"] / Units.EvPerHartree,
        [.. Result["resolvedAtoms"]!.AsArray().SelectMany(atom => atom!["forceEvPerAngstrom"]!.AsArray()).Select(force => (double)force! / Units.EvPerAngstromPerAtomicUnit)],
        [.. Result["stressGPa"]!.AsArray().Select(stress => (double)stress! / Units.GPaPerAtomicUnit)]);

    public double this[string key] => (double)Result[key]!;

    public static string Example(string name) => File.ReadAllText(Iteration.ExamplePath(name));

    /// <summary>A file among the published potentials, or null, with a word on why.</summary>
    public static string? Published(string name)
    {
        string path = Path.GetFullPath(Path.Combine(Environment.GetEnvironmentVariable("QCDFT_POTENTIALS") ?? "", name));
        if (File.Exists(path)) return path;
        Console.WriteLine($"absent: QCDFT_POTENTIALS does not name a folder with {name}");
        return null;
    }

    public static async Task<JobRun> Of(string job, int threads, int? vectorBits = null)
    {
        using var folder = new Scratch();
        folder.Write("job.toml", job);
        using var run = new Subprocess(Subprocess.Qcdft("run", "job.toml", "--out", "out", "--threads", $"{threads}"), vectorBits, folder.Path, oneCore: threads == 1);
        var (seconds, memory) = await run.Finish();
        return new(JsonNode.Parse(folder.Read("out/result.json"))!, folder.Read("out/qcdft.log").Split('\n'), seconds, memory);
    }
}
