using Dft.Actors.Checkpoints;
using Dft.Numerics.Workflows;
using Dft.Seed.Jobs;

namespace Dft.Tests.Actors;

/// <summary>A coordinator, its standby and one worker, as real processes on loopback.</summary>
[Trait("Tier", "Slow")]
public sealed class StandbyTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public StandbyTests() => sandbox.Write("job.toml", Undisturbed.Job);

    [Fact]
    public async Task WithThreeVotersTheStandbyTakesOverAndTheOldCoordinatorStepsDown()
    {
        var (first, standby, worker) = await StartStalledRun(voters: 3);
        first.Signal("STOP");
        worker.Signal("CONT");
        await standby.EndsTheSame(sandbox, "standby");
        Assert.DoesNotContain("unit cell 1", standby.Errors);
        await worker.Exits(0);

        first.Signal("CONT");
        await first.Says("not coordinating");
        Assert.False(File.Exists(sandbox.PathOf("first/result.json")));
    }

    [Fact]
    public async Task TheStandbyTakesOverFromAKilledCoordinatorWithACheckpointOfOverAHundredMegabytes()
    {
        const int Bytes = 120_000_000;
        WriteCheckpointOfAnotherStrand("first", Bytes);
        var (first, standby, worker) = await StartStalledRun(voters: 3);
        Assert.True(new FileInfo(sandbox.PathOf("standby/checkpoint.bin")).Length > Bytes);

        first.Kill();
        worker.Signal("CONT");
        await standby.EndsTheSame(sandbox, "standby");
        Assert.DoesNotContain("unit cell 1", standby.Errors);
        await worker.Exits(0);

        // The worker stayed in the cluster while the singleton moved.
        Assert.DoesNotContain("went silent", worker.Errors);
    }

    [Fact]
    public async Task WithTwoTheStandbyOnlyKeepsTheCheckpoint()
    {
        var (first, standby, _) = await StartStalledRun(voters: 2, standbyFlags: "--deadline 3");
        first.Kill();
        await standby.Exits(4);
        Assert.DoesNotContain("self-consistency", standby.Errors);

        Qcdft resumedByHand = sandbox.Start("run job.toml --out standby");
        await resumedByHand.EndsTheSame(sandbox, "standby");
        Assert.Contains("going on from", resumedByHand.Errors);
    }

    public void Dispose() => sandbox.Dispose();

    /// <summary>
    /// A real state of this size takes minutes to reach, so one of random numbers stands for it.
    /// </summary>
    private void WriteCheckpointOfAnotherStrand(string folder, int bytes)
    {
        var paths = new CheckpointPaths(Directory.CreateDirectory(sandbox.PathOf(folder)).FullName);
        var state = new SavedState("fields");
        state.Put("values", Models.Noise(bytes / sizeof(double), seed: 1));
        var file = new CheckpointFile(paths, JobReader.Read(sandbox.PathOf("job.toml")).Fingerprint());
        file.Write([new Change(JournalAddress.Root.At(1), Entry.Of(state))]);
    }

    /// <summary>The standby has a checkpoint, and the run cannot end: its only worker is frozen.</summary>
    private async Task<StalledRun> StartStalledRun(int voters, string standbyFlags = "")
    {
        string settings = $"""
            coordinator = '{Sandbox.FreeAddress()}'
            standby = '{Sandbox.FreeAddress()}'
            voters = {voters}
            """;
        sandbox.Write("cluster.toml", settings);

        const string Run = "run job.toml --cluster cluster.toml --threads 0";
        Qcdft first = sandbox.Start($"{Run} --out first");
        await first.Says("workers can join");
        Qcdft standby = sandbox.Start($"{Run} --out standby --standby {standbyFlags}");
        await standby.Says("joined");

        // Any checkpoint from before the run is copied while nothing else happens.
        if (File.Exists(sandbox.PathOf("first/checkpoint.bin")))
            await WaitUntilCopied();

        Qcdft worker = sandbox.Start("worker --cluster cluster.toml --threads 1 --voter");
        await first.Says("self-consistency 2");

        worker.Signal("STOP");
        await WaitUntilCopied();
        return new StalledRun(first, standby, worker);
    }

    /// <summary>Waits for up to a minute.</summary>
    private async Task WaitUntilCopied()
    {
        long? LengthIn(string folder) =>
            new FileInfo(sandbox.PathOf($"{folder}/checkpoint.bin")) is { Exists: true } file
                ? file.Length
                : null;

        for (int attempt = 0; attempt < 600 && LengthIn("standby") != LengthIn("first"); attempt++)
            await Task.Delay(TimeSpan.FromMilliseconds(100), TestContext.Current.CancellationToken);
    }

    private sealed record StalledRun(Qcdft First, Qcdft Standby, Qcdft Worker);
}
