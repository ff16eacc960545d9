using System.Net;
using Dft.Actors.Checkpoints;
using Dft.Actors.Coordination;
using Dft.Actors.Hosting;
using Dft.Numerics.Workflows;

namespace Dft.Tests.Actors.Simulation;

internal enum Role
{
    Coordinator,
    Standby,
    Voter,
    Worker,
}

/// <summary>
/// A machine that runs one command of the program, and starts it again whenever it has ended.
/// </summary>
internal sealed class SimulatedMachine(SimulatedRun run, Role role, string host)
{
    private const int CoordinatorPort = 7400;

    /// <summary>The start of a file is written atomically, so no crash can tear it.</summary>
    private const int UntearableBytes = 300;

    private static readonly Dictionary<string, string> Fingerprint = new() { ["job"] = "toy" };

    private readonly CheckpointPaths checkpoint = new(
        Directory.CreateDirectory(Path.Combine(run.Folder, host)).FullName
    );
    private Action? interrupt;

    public Role Role => role;

    public string Host => host;

    public IPEndPoint Endpoint => new(IPAddress.Parse(host), CoordinatorPort);

    public required int Threads { get; init; }

    public required double SecondsPerPoint { get; init; }

    /// <summary>Until this time, its calculations throw.</summary>
    public TimeSpan FailsUntil { get; set; }

    /// <summary>Null while the program is not running.</summary>
    public SimulatedProcess? Process { get; private set; }

    public void Start()
    {
        if (Process is not null)
            return;

        var process = new SimulatedProcess(run.Time, run.Wire, host);
        var interrupts = new CancellationTokenSource();
        Process = process;
        interrupt = () => process.Run(interrupts.Cancel);
        Say("starts");
        process.RunMain(() => Main(process, interrupts.Token));
    }

    public void Interrupt() => interrupt?.Invoke();

    public void Kill()
    {
        Process?.Dispose();
        Process = null;
    }

    /// <summary>Leaves the files as a crash in the middle of a write would.</summary>
    public void TearLastWrite(Random random)
    {
        File.WriteAllBytes(AtomicFile.PartialPath(checkpoint.Newest), new byte[random.Next(1000)]);
        if (!File.Exists(checkpoint.Newest))
            return;

        using var file = new FileStream(checkpoint.Newest, FileMode.Open);
        file.SetLength(Math.Max(Math.Min(file.Length, UntearableBytes), file.Length - random.Next(1, 3000)));
    }

    private void Say(string news) => run.Log($"{role} {host}: {news}");

    private async Task Main(SimulatedProcess process, CancellationToken interrupted)
    {
        try
        {
            double[] result = [];
            if (await HostFor(process, values => result = values).Run(interrupted) is not null)
                run.End(result);
        }
        catch (Exception error)
            when (error is OperationCanceledException
                || error.Message.Contains("barred", StringComparison.Ordinal)
            )
        {
            Say($"exits: {error.Message}");
        }
        catch (Exception error)
        {
            run.Fail($"{role} {host} threw {error}");
        }

        process.Run(() =>
        {
            Kill();
            run.Time.After(TimeSpan.FromSeconds(3), Start);
        });
    }

    private NodeHost HostFor(SimulatedProcess process, Action<double[]> onResult)
    {
        var compute = new ToyCompute(process, Threads, SecondsPerPoint, () => run.Time.Now < FailsUntil);
        var others = run.Machines.Where(other =>
            other != this && other.Role is Role.Coordinator or Role.Standby
        );
        var network = new SimulatedNetwork(process, [.. others.Select(other => other.Endpoint)]);
        if (role is Role.Voter or Role.Worker)
            return NodeHost.ForWorker(network, compute, isVoter: role == Role.Voter, Say);

        var stored = StoredCheckpoint.Find(checkpoint, Say);
        var journal = new Journal(checkpoint, Fingerprint, stored) { BatchesPerState = 2 };
        CoordinatorSetup NewSetup() =>
            new(RunJob, process.Threads)
            {
                Journal = journal,
                Voters = run.Voters,
                IsOpen = true,
                Notify = Say,
            };

        async Task RunJob(IStrand job, Action<Progress> report)
        {
            Say("coordinates");
            onResult(await ToyJob.Run(job));
        }

        return NodeHost.ForCoordinator(
            network,
            compute,
            new Candidate(Endpoint, role == Role.Standby, NewSetup)
        );
    }
}
