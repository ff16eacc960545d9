using System.Collections.Concurrent;

namespace Dft.Tests.Actors.Simulation;

/// <summary>
/// One run of the <see cref="ToyJob"/> on the product's own actors, hosts and checkpoint files, with Akka's
/// own membership, resolver, singleton and sharding. A seed chooses the machines and every fault. It does not
/// fix the random choices inside Akka, so a failure may take a few tries of its seed to come again.
/// </summary>
internal sealed class SimulatedRun : IDisposable
{
    /// <summary>Faults begin within this time, which is about that of an undisturbed run.</summary>
    private const double FaultySeconds = 25;

    private const double LongestFaultSeconds = 20;
    private const int MostFaults = 8;

    /// <summary>A run that has not ended by then never will.</summary>
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(10);

    private readonly Random random;
    private readonly ConcurrentQueue<string> log = [];
    private volatile double[]? result;
    private volatile string? failure;

    public SimulatedRun(int seed)
    {
        random = new Random(seed);
        Wire = new SimulatedWire(Time, new Random(random.Next()));
        Voters = random.Next(2) == 0 ? 1 : 3;
        bool hasStandby = Voters > 1 || random.Next(3) == 0;
        Role[] roles =
        [
            Role.Coordinator,
            .. hasStandby ? (Role[])[Role.Standby] : [],
            Voters > 1 || random.Next(6) == 0 ? Role.Voter : Role.Worker,
            .. Enumerable.Repeat(Role.Worker, random.Next(1, 3)),
        ];

        // Akka makes the lowest address its leader, so the addresses are shuffled.
        string[] hosts = [.. Enumerable.Range(1, roles.Length).Select(number => $"192.0.2.{number}")];
        random.Shuffle(hosts);
        Machines = [.. roles.Zip(hosts, NewMachine)];
    }

    public VirtualTime Time { get; } = new();

    public SimulatedWire Wire { get; }

    public string Folder { get; } = Directory.CreateTempSubdirectory("qcdft-").FullName;

    public int Voters { get; }

    public SimulatedMachine[] Machines { get; }

    /// <summary>What each machine said, and each fault, with their times.</summary>
    public IEnumerable<string> Story => log;

    /// <summary>The job's result, or null with the reason in the <see cref="Story"/>.</summary>
    public double[]? Run()
    {
        foreach (SimulatedMachine machine in Machines)
            Time.After(Seconds(machine.Role == Role.Worker ? 10 : 2), machine.Start);
        for (int faults = random.Next(2, MostFaults + 1); faults > 0; faults--)
            Time.After(Seconds(FaultySeconds), RandomFault());

        Time.RunUntil(() => result is not null || failure is not null, Limit);
        Log(failure ?? (result is null ? "the run never ended" : "the run has ended"));
        return failure is null ? result : null;
    }

    public void Log(string news) => log.Enqueue($"{Time.Now.TotalSeconds, 7:F2} s  {news}");

    public void End(double[] values) => result = values;

    public void Fail(string reason) => failure = reason;

    public void Dispose()
    {
        foreach (SimulatedMachine machine in Machines)
            machine.Kill();
        Time.Clear();
        Directory.Delete(Folder, recursive: true);
    }

    private TimeSpan Seconds(double most) => TimeSpan.FromSeconds(most * random.NextDouble());

    private SimulatedMachine NewMachine(Role role, string host) =>
        new(this, role, host)
        {
            Threads = role is Role.Coordinator or Role.Standby ? random.Next(2) : 1,
            SecondsPerPoint = 0.04 + 0.12 * random.NextDouble(),
        };

    /// <summary>
    /// All its random choices are made now, so that they do not depend on how the run goes.
    /// </summary>
    private Action RandomFault()
    {
        SimulatedMachine one = Machines[random.Next(Machines.Length)];
        SimulatedMachine other = Machines.Except([one]).ElementAt(random.Next(Machines.Length - 1));
        SimulatedMachine keeper = Machines[random.Next(Machines[1].Role == Role.Standby ? 2 : 1)];
        TimeSpan duration = Seconds(LongestFaultSeconds);
        double probability = 0.2 * random.NextDouble();
        var tearing = new Random(random.Next());
        string[] side = [one.Host, other.Host];

        (string Name, Action Begin, Action End)[] faults =
        [
            ($"kill of {one.Host}", one.Kill, one.Start),
            ($"torn write of {keeper.Host}", () => KillWhileWriting(keeper, tearing), keeper.Start),
            ($"interrupt of {one.Host}", one.Interrupt, () => { }),
            ($"pause of {one.Host}", () => one.Process?.PauseFor(duration), () => { }),
            ($"exceptions on {one.Host}", () => one.FailsUntil = Time.Now + duration, () => { }),
            Cut($"partition of {one.Host} and {other.Host}", (from, to) =>
                side.Contains(from) && !side.Contains(to)
            ),
            Cut($"broken link from {one.Host} to {other.Host}", (from, to) =>
                from == one.Host && to == other.Host
            ),
            (
                $"loss of {probability:P0}",
                () => Wire.LossProbability = probability,
                () => Wire.LossProbability = 0
            ),
            (
                $"repeats of {probability:P0}",
                () => Wire.RepeatProbability = probability,
                () => Wire.RepeatProbability = 0
            ),
        ];
        var (name, begin, end) = faults[random.Next(faults.Length)];
        return () =>
        {
            Log($"fault: {name}, for {duration.TotalSeconds:F1} s");
            begin();
            Time.After(duration, end);
        };
    }

    private static void KillWhileWriting(SimulatedMachine machine, Random random)
    {
        machine.Kill();
        machine.TearLastWrite(random);
    }

    private (string Name, Action Begin, Action End) Cut(string name, Func<string, string, bool> isCut) =>
        (name, () => Wire.Cuts.Add(isCut), () => Wire.Cuts.Remove(isCut));
}
