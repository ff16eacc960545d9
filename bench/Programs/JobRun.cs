using System.Text.Json.Nodes;
using Dft.Bench.Support;
using Dft.Numerics.Quadrature;
using Dft.Seed;

namespace Dft.Bench.Programs;

/// <summary>A whole run of qcdft in a process of its own, timed from outside.</summary>
/// <param name="Result">Its result.json.</param>
/// <param name="Log">The lines of its qcdft.log.</param>
/// <param name="Cost">Its time and memory, with those of starting and stopping.</param>
internal sealed record JobRun(JsonNode Result, string[] Log, ProcessCost Cost)
{
    /// <summary>This machine's widest vectors, in bits, and 256 too if it has more.</summary>
    public static int[] VectorWidths =>
        LanczosKernel.WidestVectorBits > 256
            ? [LanczosKernel.WidestVectorBits, 256]
            : [LanczosKernel.WidestVectorBits];

    public double Seconds => Cost.Seconds;

    public double Gigabytes => Cost.PeakBytes / 1e9;

    /// <summary>A number at the top level of the result.</summary>
    public double this[string key] => (double)Result[key]!;

    /// <param name="job">The text of the job's file.</param>
    /// <param name="threads">A run on one thread is also held to one core.</param>
    /// <param name="vectorBits">The widest vectors that it may use.</param>
    public static async Task<JobRun> Of(string job, int threads, int? vectorBits = null)
    {
        using var folder = new ScratchFolder();
        folder.Write("job.toml", job);
        string[] command = Subprocess.Qcdft("run", "job.toml", "--out", "out", "--threads", $"{threads}");
        using var process = new Subprocess(command, vectorBits, folder.FullName, oneCore: threads == 1);
        var cost = await process.Finish();

        var result = JsonNode.Parse(folder.Read("out/result.json"))!;
        return new JobRun(result, folder.Read("out/qcdft.log").Split('\n'), cost);
    }

    public static Task<JobRun> OnAllCores(string job) => Of(job, Environment.ProcessorCount);

    /// <summary>The result of a job for a periodic cell, in atomic units.</summary>
    public CellAnswer Answer()
    {
        var atoms = Result["resolvedAtoms"]!.AsArray();
        var forces = atoms.SelectMany(atom => Numbers(atom!["forceEvPerAngstrom"]));
        var stresses = Numbers(Result["stressGPa"]);
        return new CellAnswer(
            this["freeEnergyPerAtomEv"] / Units.EvPerHartree,
            [.. forces.Select(force => force / Units.EvPerAngstromPerAtomicUnit)],
            [.. stresses.Select(stress => stress / Units.GPaPerAtomicUnit)]
        );
    }

    private static IEnumerable<double> Numbers(JsonNode? array) =>
        array!.AsArray().Select(number => (double)number!);
}
