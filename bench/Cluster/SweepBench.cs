using Dft.Bench.Programs;
using Dft.Bench.Support;
using Dft.Numerics.Problems;
using Dft.Numerics.Workflows;
using Dft.Seed.Jobs;

namespace Dft.Bench.Cluster;

/// <summary>Times a sweep of eight unit cells on real workers of one thread each, on loopback.</summary>
internal static class SweepBench
{
    private const int Cells = 8;

    private static int sweepsMade;

    public static async Task Run()
    {
        var coordinator = new LoopbackCoordinator();
        string[] command = Subprocess.Qcdft("worker", "--join", $"{coordinator.Endpoint}", "--threads", "1");

        async Task Measure(IStrand job)
        {
            using var first = await coordinator.Join(() => new Subprocess(command));
            double one = await WarmSeconds(job, warmingCells: 2);
            using var second = await coordinator.Join(() => new Subprocess(command));
            double two = await WarmSeconds(job, warmingCells: 4);
            Console.WriteLine($"one worker {one:F2} s, two {two:F2} s: {one / two:F2} times as fast");
        }

        await coordinator.Run(threads: 0, Measure);
    }

    /// <summary>
    /// The better of two sweeps, after a short one in which the workers compile their code.
    /// </summary>
    private static async Task<double> WarmSeconds(IStrand job, int warmingCells)
    {
        await Seconds(job, warmingCells);
        return Math.Min(await Seconds(job, Cells), await Seconds(job, Cells));
    }

    private static Task<double> Seconds(IStrand job, int cells)
    {
        var runner = new ProblemRunner(Sweep(cells), job.Branch(), onProgress: _ => { });
        return Timing.SecondsAsync(runner.Run);
    }

    /// <summary>Each sweep's smearings are a little new, since a run solves no cell twice.</summary>
    private static ImmutableArray<Problem> Sweep(int cells)
    {
        double offset = 1e-4 * sweepsMade++;
        var smearings = Enumerable.Range(0, cells).Select(cell => $"\"{0.8 + 0.01 * cell + offset} eV\"");
        string text = $$"""
            crystal = { lattice = "fcc", element = "Al", a = "7.6 bohr" }
            electrons = { smearing = "0.8 eV" }
            numerics = { grid = [12, 12, 12], k_mesh = [10, 10, 10] }
            sweep = { smearing = [{{string.Join(", ", smearings)}}] }
            """;
        using var folder = new ScratchFolder();
        folder.Write("sweep.toml", text);
        return [.. JobReader.Read(folder.PathOf("sweep.toml")).Problems];
    }
}
