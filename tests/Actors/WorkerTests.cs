using System.Text.Json.Nodes;
using Dft.Numerics.Quadrature;

namespace Dft.Tests.Actors;

/// <summary>
/// Real processes on loopback. The coordinator computes nothing, so a run can end only through its workers.
/// </summary>
[Trait("Tier", "Slow")]
public sealed class WorkerTests : IDisposable
{
    private const int BadInput = 2;
    private const int ClusterFailure = 4;

    private readonly Sandbox sandbox = new();
    private readonly string address = Sandbox.FreeAddress();

    public WorkerTests() => sandbox.Write("job.toml", Undisturbed.Job);

    [Fact]
    public async Task AWorkerMayComeFirstAnotherBeAddedAndOneBeKilled()
    {
        Qcdft first = StartWorker();
        Qcdft run = StartCoordinator();
        await run.Says("self-consistency 1");
        first.Signal("STOP");

        Qcdft second = StartWorker();
        await second.Says("joined");
        first.Kill();
        await run.EndsTheSame(sandbox);
        await second.Exits(0);
    }

    [Fact]
    public async Task EveryWorkerMayBeKilledOrLeaveAndOneStartLater()
    {
        Qcdft run = StartCoordinator();
        Qcdft killed = StartWorker();
        await run.Says("self-consistency 1");
        killed.Kill();
        await run.Says("has gone silent; waiting for a worker");

        Qcdft status = await sandbox.Start($"status --join {address}").Exits(0);
        Assert.Matches(
            @"(?s)self-consistency \d, residual.*orders of this batch.*shards.*127\.0\.0\.1",
            status.Output
        );

        Qcdft leaving = StartWorker();
        await run.Says("self-consistency 3");
        leaving.Signal("TERM");
        await leaving.Exits(0);
        await run.Says("has left");

        StartWorker();
        await run.EndsTheSame(sandbox);
    }

    [Fact]
    public async Task AFrozenWorkerComesBackWhenThawed()
    {
        Qcdft run = StartCoordinator();
        Qcdft worker = StartWorker();
        await run.Says("self-consistency 1");
        worker.Signal("STOP");
        await run.Says("has gone silent");

        worker.Signal("CONT");
        await run.EndsTheSame(sandbox);
        await worker.Exits(0);
    }

    /// <summary>The worker's heap is held to 20 MB, and the supercell's orbitals need more.</summary>
    [Fact]
    public async Task AWorkerWithTooLittleMemoryIsToldSoAndAnotherDoesTheWork()
    {
        const string Supercell = """
            crystal = { lattice = "fcc", element = "Al", a = "7.6 bohr" }
            electrons = { smearing = "2 eV", accuracy = "draft", method = "bloch" }
            domain = { repeat = [2, 2, 1] }
            defects = [{ type = "vacancy", site = [0, 0, 0] }]
            numerics = { k_mesh = [4, 4, 4], scf_tolerance = "1e-2 Ha" }
            """;
        sandbox.Write("job.toml", Supercell);
        Qcdft run = StartCoordinator();
        Qcdft small = sandbox.Start(
            $"worker --join {address} --threads 1",
            ("DOTNET_GCHeapHardLimit", "0x1400000")
        );
        await small.Says("of memory");
        await run.Says("of memory");
        Assert.Matches(@"node 127\.0\.0\.1:\d+ .*of memory", run.Errors);

        StartWorker();
        await run.Exits(0);
    }

    [Fact]
    public async Task AWorkerOutlivesItsCoordinatorsRestart()
    {
        Qcdft run = StartCoordinator();
        Qcdft worker = StartWorker();
        await run.Says("self-consistency 2");
        run.Kill();

        Qcdft restarted = StartCoordinator();
        await restarted.EndsTheSame(sandbox);
        Assert.Contains("going on from", restarted.Errors);
        await worker.Exits(0);
    }

    [Fact]
    public async Task OnlyTheRightCertificateAndBuildAreAdmittedAndTheRunGoesOn()
    {
        await sandbox.Start("credentials right.pem").Exits(0);
        await sandbox.Start("credentials wrong.pem").Exits(0);
        await AssertFails(sandbox.Start("credentials right.pem"), BadInput, "exists already");

        Qcdft run = StartCoordinator("--credentials right.pem");
        await run.Says("unit cell");
        Qcdft wrongCertificate = StartWorker("--credentials wrong.pem --deadline 1");
        Qcdft noCertificate = StartWorker("--deadline 1");
        string otherBinaries = CopyAsAnotherBuild();
        Qcdft otherBuild = sandbox.StartFrom(
            otherBinaries,
            $"worker --join {address} --credentials right.pem"
        );

        await AssertFails(wrongCertificate, ClusterFailure, "did not admit this node");
        await AssertFails(noCertificate, ClusterFailure, "did not admit this node");
        await AssertFails(otherBuild, ClusterFailure, "install the same on both");
        Assert.DoesNotContain("has joined", run.Errors);

        StartWorker("--credentials right.pem");
        await run.EndsTheSame(sandbox);
    }

    [Fact]
    public async Task AWorkerWithNarrowerVectorsChangesTheEnergyByUnderATenthOfAMillielectronvolt()
    {
        int narrowerBits = LanczosKernel.WidestVectorBits == 512 ? 256 : 128;
        sandbox.Start($"worker --join {address}", ("DOTNET_PreferredVectorBitWidth", $"{narrowerBits}"));
        await StartCoordinator().Exits(0);

        JsonNode result = sandbox.Result();
        Assert.Equal(narrowerBits, (int)result["kernel"]!["vectorBits"]!);
        Assert.Equal(await Undisturbed.Energy(), (double)result["formationEnergyEv"]!, 1e-4);
    }

    [Fact]
    public async Task AWorkerWithNoRunAndARunWithNoPortExitWithFour()
    {
        await AssertFails(StartWorker("--deadline 1"), ClusterFailure, $"nothing answers at {address}");

        await StartCoordinator().Says("unit cell");
        await AssertFails(StartCoordinator("--out second"), ClusterFailure, $"cannot listen on {address}");
    }

    public void Dispose() => sandbox.Dispose();

    private static async Task AssertFails(Qcdft program, int exitCode, string message)
    {
        await program.Exits(exitCode);
        Assert.Contains(message, program.Errors);
    }

    private Qcdft StartCoordinator(string flags = "") =>
        sandbox.Start($"run job.toml --listen {address} --threads 0 {flags}");

    private Qcdft StartWorker(string flags = "") =>
        sandbox.Start($"worker --join {address} --threads 1 {flags}");

    /// <summary>
    /// Copies the program, and gives its numerics another module identifier, as any recompilation would.
    /// </summary>
    /// <returns>The copy's folder.</returns>
    private string CopyAsAnotherBuild()
    {
        string folder = Directory.CreateDirectory(sandbox.PathOf("other-build")).FullName;
        foreach (string file in Directory.GetFiles(AppContext.BaseDirectory))
            File.Copy(file, Path.Combine(folder, Path.GetFileName(file)));

        string numerics = Path.Combine(folder, "Dft.Numerics.dll");
        byte[] image = File.ReadAllBytes(numerics);
        byte[] moduleId = typeof(LanczosKernel).Module.ModuleVersionId.ToByteArray();
        image[image.AsSpan().IndexOf(moduleId)] ^= 1;
        File.WriteAllBytes(numerics, image);
        return folder;
    }
}
