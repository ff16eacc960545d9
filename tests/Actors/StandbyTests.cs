namespace Dft.Tests.Actors;

public sealed class StandbyTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public StandbyTests() => sandbox.Write("job.toml", Undisturbed.Job);

    [Fact]
    public async Task WithThreeVotersTheStandbyTakesOverAndTheOldCoordinatorStepsDown()
    {
        var (first, standby, worker) = await Underway(voters: 3, "");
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
    public async Task WithTwoTheStandbyOnlyKeepsTheCheckpoint()
    {
        var (first, standby, _) = await Underway(voters: 2, "--deadline 3");
        first.Kill();
        await standby.Exits(4);
        Assert.DoesNotContain("self-consistency", standby.Errors);

        var byHand = sandbox.Start("run job.toml --out standby");
        await byHand.EndsTheSame(sandbox, "standby");
        Assert.Contains("going on from", byHand.Errors);
    }

    public void Dispose() => sandbox.Dispose();

    /// <summary>A run whose standby has a checkpoint, and which cannot end, because its only worker is frozen.</summary>
    private async Task<(Qcdft First, Qcdft Standby, Qcdft Worker)> Underway(int voters, string standbyFlags)
    {
        sandbox.Write("cluster.toml", $"coordinator = '{Sandbox.FreeAddress()}'\nstandby = '{Sandbox.FreeAddress()}'\nvoters = {voters}");
        var first = sandbox.Start("run job.toml --cluster cluster.toml --threads 0 --out first");
        await first.Says("workers can join");
        var standby = sandbox.Start($"run job.toml --cluster cluster.toml --threads 0 --out standby --standby {standbyFlags}");
        await standby.Says("joined");
        var worker = sandbox.Start("worker --cluster cluster.toml --threads 1 --voter");
        await first.Says("self-consistency 2");
        worker.Signal("STOP");
        for (int wait = 0; wait < 600 && !File.Exists(sandbox.PathOf("standby/checkpoint.bin")); wait++) await Task.Delay(100, TestContext.Current.CancellationToken);
        return (first, standby, worker);
    }
}
