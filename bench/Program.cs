using Dft.Bench;
using Dft.Numerics.Quadrature;

var benchmarks = new Dictionary<string, (string About, Func<Task> Run)>
{
    ["kernel"] = ("each vector width against the scalar kernel and the machine's limit", KernelBench.Run),
    ["sparc"] = ("one iteration for hot aluminium, against SPARC", SparcBench.Run),
    ["cell"] = ("two unit cells, against ABINIT at equal accuracy", CellBench.Run),
    ["vacancy"] = ("a vacancy in a billion atoms, on one thread and two, and against ABINIT's 96 sites", VacancyBench.Run),
    ["scaling"] = ("the relaxed vacancy from a thousand atoms to a billion; writes scaling.svg", ScalingBench.Run),
    ["density"] = ("the coarse-grained density against the fully sampled one", DensityBench.Run),
    ["convergence"] = ("full resolution by order and box; writes convergence-order.svg and convergence-box.svg", FullResolutionBench.Convergence),
    ["linear"] = ("full resolution's time by the number of atoms", FullResolutionBench.Scaling),
    ["reading"] = ("each input format at ten times its usual size", ReadingBench.Run),
    ["cluster"] = ("real workers on loopback: speed-up, overhead, balance and recovery", ClusterBench.Run),
    ["simulation"] = ("32 nodes whose kernel is a timed wait", SimulationBench.Run),
    ["order"] = ("the unknowns that high-order elements save", SavingsBench.Order),
    ["adaptivity"] = ("those that a graded mesh saves", SavingsBench.Adaptivity),
    ["enrichment"] = ("those that atomic orbitals save", SavingsBench.Enrichment),
    ["splitting"] = ("the degree that spectrum splitting saves", CoreBench.Splitting),
    ["frozen"] = ("the frozen core's errors for Li2 and CO", CoreBench.Frozen),
};
var groups = new Dictionary<string, string[]> { ["speed"] = ["kernel", "sparc", "cell", "vacancy"], ["elements"] = ["order", "adaptivity", "enrichment", "splitting", "frozen"] };
string[] chosen = [.. args.SelectMany(name => groups.GetValueOrDefault(name, [name]))];
if (chosen.Length == 0 || !chosen.All(benchmarks.ContainsKey))
{
    Console.Error.WriteLine("Name one or more benchmarks, and run nothing else meanwhile:");
    foreach (var (name, members) in groups) Console.Error.WriteLine($"  {name,-13}{string.Join(", ", members)}");
    foreach (var (name, (about, _)) in benchmarks) Console.Error.WriteLine($"  {name,-13}{about}");
    return 2;
}

string? processor = File.Exists("/proc/cpuinfo") ? File.ReadLines("/proc/cpuinfo").FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(':')[1] : null;
Console.WriteLine($"{processor?.Trim() ?? "processor"}, {Environment.ProcessorCount} cores, {LanczosKernel.WidestVectorBits}-bit vectors");
foreach (string name in chosen)
{
    Console.WriteLine($"\n{name}: {benchmarks[name].About}");
    await benchmarks[name].Run();
}

return 0;
