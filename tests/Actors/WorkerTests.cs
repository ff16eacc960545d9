using Dft.Numerics.Quadrature;

namespace Dft.Tests.Actors;

/// <summary>Real processes on loopback. The coordinator computes nothing, so the run can only end by its workers.</summary>
public sealed class WorkerTests : IDisposable
{
    private readonly Sandbox sandbox = new();
    private readonly string address = Sandbox.FreeAddress();

    public WorkerTests() => sandbox.Write("job.toml", Undisturbed.Job);

    [Fact]
    public async Task AWorkerMayComeFirstAnotherBeAddedAndOneBeKilled()
    {
        var (first, run) = (Worker(), Coordinator());
        await run.Says("self-consistency 1");
        first.Signal("STOP");
        var second = Worker();
        await second.Says("joined");
        first.Kill();
        await run.EndsTheSame(sandbox);
        await second.Exits(0);
    }

    [Fact]
    public async Task EveryWorkerMayBeKilledOrLeaveAndOneStartLater()
    {
        var (run, killed) = (Coordinator(), Worker());
        await run.Says("self-consistency 1");
        killed.Kill();
        await run.Says("has gone silent; waiting for a worker");
        Assert.Matches(@"(?s)self-consistency \d, residual.*orders of this batch.*shards.*127\.0\.0\.1", (await sandbox.Start($"status --join {address}").Exits(0)).Output);

        var leaving = Worker();
        await run.Says("self-consistency 3");
        leaving.Signal("TERM");
        await leaving.Exits(0);
        await run.Says("has left");
        Worker();
        await run.EndsTheSame(sandbox);
    }

    [Fact]
    public async Task AFrozenWorkerComesBackWhenThawed()
    {
        var (run, worker) = (Coordinator(), Worker());
        await run.Says("self-consistency 1");
        worker.Signal("STOP");
        await run.Says("has gone silent");
        worker.Signal("CONT");
        await run.EndsTheSame(sandbox);
        await worker.Exits(0);
    }

    [Fact]
    public async Task AWorkerOutlivesItsCoordinatorsRestart()
    {
        var (run, worker) = (Coordinator(), Worker());
        await run.Says("self-consistency 2");
        run.Kill();
        run = Coordinator();
        await run.EndsTheSame(sandbox);
        Assert.Contains("going on from", run.Errors);
        await worker.Exits(0);
    }

    [Fact]
    public async Task OnlyTheRightCertificateAndBuildAreAdmittedAndTheRunGoesOn()
    {
        foreach (string name in (string[])["right", "wrong"]) await sandbox.Start($"credentials {name}.pem").Exits(0);
        Assert.Contains("exists already", (await sandbox.Start("credentials right.pem").Exits(2)).Errors);
        var run = Coordinator("--credentials right.pem");
        await run.Says("unit cell");
        Qcdft[] strangers = [Worker("--credentials wrong.pem --deadline 1"), Worker("--deadline 1")];
        var otherBuild = sandbox.StartFrom(AnotherBuild(), $"worker --join {address} --credentials right.pem");
        foreach (var stranger in strangers) Assert.Contains("did not admit this node", (await stranger.Exits(4)).Errors);
        Assert.Contains("install the same on both", (await otherBuild.Exits(4)).Errors);
        Assert.DoesNotContain("has joined", run.Errors);

        Worker("--credentials right.pem");
        await run.EndsTheSame(sandbox);
    }

    [Fact]
    public async Task AWorkerWithNarrowerVectorsChangesTheEnergyByUnderATenthOfAMillielectronvolt()
    {
        int bits = LanczosKernel.WidestVectorBits == 512 ? 256 : 128;
        sandbox.Start($"worker --join {address}", ("DOTNET_PreferredVectorBitWidth", $"{bits}"));
        await Coordinator().Exits(0);
        Assert.Equal(bits, (int)sandbox.Result()["kernel"]!["vectorBits"]!);
        Assert.Equal(await Undisturbed.Energy(), (double)sandbox.Result()["formationEnergyEv"]!, 1e-4);
    }

    [Fact]
    public async Task AWorkerWithNoRunAndARunWithNoPortExitWithFour()
    {
        Assert.Contains($"nothing answers at {address}", (await Worker("--deadline 1").Exits(4)).Errors);
        await Coordinator().Says("unit cell");
        Assert.Contains($"cannot listen on {address}", (await Coordinator("--out second").Exits(4)).Errors);
    }

    public void Dispose() => sandbox.Dispose();

    private Qcdft Coordinator(string flags = "") => sandbox.Start($"run job.toml --listen {address} --threads 0 {flags}");

    private Qcdft Worker(string flags = "") => sandbox.Start($"worker --join {address} --threads 1 {flags}");

    /// <summary>A copy of the program whose numerics carry another module identity, as any recompilation would give them.</summary>
    private string AnotherBuild()
    {
        string copy = Directory.CreateDirectory(sandbox.PathOf("other-build")).FullName, numerics = Path.Combine(copy, "Dft.Numerics.dll");
        foreach (string file in Directory.GetFiles(AppContext.BaseDirectory)) File.Copy(file, Path.Combine(copy, Path.GetFileName(file)));
        byte[] image = File.ReadAllBytes(numerics);
        image[image.AsSpan().IndexOf(typeof(LanczosKernel).Module.ModuleVersionId.ToByteArray())] ^= 1;
        File.WriteAllBytes(numerics, image);
        return copy;
    }
}
