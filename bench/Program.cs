using Dft.Numerics.Quadrature;

namespace Dft.Bench;

/// <summary>
/// Runs the benchmarks that the command line names. Their figures are in docs/performance.md,
/// docs/validation.md and docs/finite-elements.md.
/// </summary>
internal static class Program
{
    private const int UsageExitCode = 2;

    private static async Task<int> Main(string[] arguments)
    {
        string[] names = [.. arguments.SelectMany(Benchmark.Expand)];
        if (names.Length == 0 || names.Any(name => Benchmark.Find(name) is null))
        {
            PrintUsage();
            return UsageExitCode;
        }

        int vectorBits = LanczosKernel.WidestVectorBits;
        Console.WriteLine($"{ProcessorName()}, {Environment.ProcessorCount} cores, {vectorBits}-bit vectors");
        foreach (string name in names)
        {
            var benchmark = Benchmark.Find(name)!;
            Console.WriteLine($"\n{name}: {benchmark.About}");
            await benchmark.Run();
        }

        return 0;
    }

    private static void PrintUsage()
    {
        Console.Error.WriteLine("Name one or more benchmarks, and run nothing else meanwhile:");
        foreach (var (name, members) in Benchmark.Groups)
            Console.Error.WriteLine($"  {name, -13}{string.Join(", ", members)}");

        foreach (var benchmark in Benchmark.All)
            Console.Error.WriteLine($"  {benchmark.Name, -13}{benchmark.About}");
    }

    private static string ProcessorName()
    {
        const string LinuxProcessors = "/proc/cpuinfo";
        var lines = File.Exists(LinuxProcessors) ? File.ReadLines(LinuxProcessors) : [];
        string? model = lines.FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal));
        return model?.Split(':')[1].Trim() ?? "processor";
    }
}
