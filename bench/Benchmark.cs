using Dft.Bench.Cluster;
using Dft.Bench.Convergence;
using Dft.Bench.Elements;
using Dft.Bench.Potentials;
using Dft.Bench.Scaling;
using Dft.Bench.Speed;

namespace Dft.Bench;

/// <summary>A measurement that can be asked for by name. It prints what it finds.</summary>
internal sealed record Benchmark(string Name, string About, Func<Task> Run)
{
    /// <summary>For one that waits for nothing.</summary>
    private Benchmark(string name, string about, Action run)
        : this(name, about, AsTask(run)) { }

    public static ImmutableArray<Benchmark> All { get; } =
    [
        new Benchmark(
            "kernel",
            "each vector width against the scalar kernel and the machine's limit",
            KernelBench.Run
        ),
        new Benchmark(
            "ground",
            "the main job on one thread and two, against Quantum ESPRESSO's 108 sites",
            GroundStateBench.WithSymmetry
        ),
        new Benchmark(
            "asymmetric",
            "the same on one thread, with neither code using symmetry",
            GroundStateBench.WithoutSymmetry
        ),
        new Benchmark("sparc", "one iteration for hot aluminium, against SPARC", SparcBench.Run),
        new Benchmark("cell", "two unit cells, against ABINIT at equal accuracy", CellBench.Run),
        new Benchmark(
            "runs",
            "a vacancy in a billion atoms: unrelaxed on one thread and two, and relaxed on two",
            VacancyBench.WholeRuns
        ),
        new Benchmark(
            "vacancy",
            "a vacancy in a billion atoms on one thread, against ABINIT's 96 sites",
            VacancyBench.AgainstAbinit
        ),
        new Benchmark(
            "scaling",
            "the relaxed vacancy from a thousand atoms to a billion; writes scaling.svg",
            SpecimenSizeBench.Run
        ),
        new Benchmark(
            "density",
            "the coarse-grained density against the fully sampled one",
            DensityBench.Run
        ),
        new Benchmark(
            "convergence",
            "full resolution by order and box; writes convergence-order.svg and convergence-box.svg",
            QuadratureBench.Run
        ),
        new Benchmark("linear", "full resolution's time by the number of atoms", LinearScalingBench.Run),
        new Benchmark("reading", "each input format at ten times its usual size", ReadingBench.Run),
        new Benchmark(
            "cluster",
            "real workers on loopback: speed-up, overhead, balance and recovery",
            ClusterBench.Run
        ),
        new Benchmark("simulation", "32 nodes whose kernel is a timed wait", SimulationBench.Run),
        new Benchmark("sweep", "eight unit cells on one worker and on two", SweepBench.Run),
        new Benchmark("order", "the unknowns that high-order elements save", SavingsBench.Order),
        new Benchmark("adaptivity", "those that a graded mesh saves", SavingsBench.Adaptivity),
        new Benchmark("enrichment", "those that atomic orbitals save", SavingsBench.Enrichment),
        new Benchmark("splitting", "the degree that spectrum splitting saves", SplittingBench.Run),
        new Benchmark("frozen", "the frozen core's errors for Li2 and CO", FrozenCoreBench.Run),
        new Benchmark(
            "potentials",
            "the standard potentials' table, by Quantum ESPRESSO",
            PotentialTableBench.Run
        ),
        new Benchmark("transfer", "five of them in simple cubic and diamond lattices", TransferBench.Run),
        new Benchmark(
            "exports",
            "rattled cells, against two codes with the exported potentials",
            ExportBench.Run
        ),
    ];

    /// <summary>The names that stand for several benchmarks.</summary>
    public static OrderedDictionary<string, string[]> Groups { get; } =
        new()
        {
            ["speed"] = ["kernel", "sparc", "cell", "runs", "vacancy"],
            ["elements"] = ["order", "adaptivity", "enrichment", "splitting", "frozen"],
        };

    /// <summary>The names of a group's members; or, if it is not a group's, the name itself.</summary>
    public static string[] Expand(string name) => Groups.GetValueOrDefault(name, [name]);

    public static Benchmark? Find(string name) => All.FirstOrDefault(benchmark => benchmark.Name == name);

    private static Func<Task> AsTask(Action run)
    {
        return () =>
        {
            run();
            return Task.CompletedTask;
        };
    }
}
