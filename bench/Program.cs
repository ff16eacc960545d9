using Dft.Bench;
using Dft.Numerics.Quadrature;

var benchmarks = new Dictionary<string, (string About, Func<Task> Run)>
{
    ["kernel"] = ("each vector width against the scalar kernel", KernelBench.Run),
    ["scaling"] = ("the relaxed vacancy from a thousand atoms to a billion; writes scaling.svg", ScalingBench.Run),
    ["density"] = ("the coarse-grained density against the fully sampled one", DensityBench.Run),
    ["cluster"] = ("real workers on loopback: speed-up, overhead, balance and recovery", ClusterBench.Run),
    ["simulation"] = ("32 nodes whose kernel is a timed wait", SimulationBench.Run),
};
if (args.Length == 0 || !args.All(benchmarks.ContainsKey))
{
    Console.Error.WriteLine("Name one or more benchmarks, and run nothing else meanwhile:");
    foreach (var (name, (about, _)) in benchmarks) Console.Error.WriteLine($"  {name,-12}{about}");
    return 2;
}

string? processor = File.Exists("/proc/cpuinfo") ? File.ReadLines("/proc/cpuinfo").FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(':')[1] : null;
Console.WriteLine($"{processor?.Trim() ?? "processor"}, {Environment.ProcessorCount} cores, {LanczosKernel.WidestVectorBits}-bit vectors");
foreach (string name in args)
{
    Console.WriteLine($"\n{name}: {benchmarks[name].About}");
    await benchmarks[name].Run();
}

return 0;
