using Dft.Actors.Checkpoints;

namespace Dft.Tests.Actors;

public sealed class CheckpointTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public CheckpointTests() => sandbox.Write("job.toml", Undisturbed.Job);

    private CheckpointFile Checkpoint => new(sandbox.PathOf("job.out"));

    [Fact]
    public async Task AnInterruptExitsWith130AndOnlyTheSameJobGoesOn()
    {
        var run = sandbox.Start("run job.toml --threads 1");
        await run.Says("self-consistency 1");
        run.Signal("STOP");
        Assert.Contains("another run is using this folder", (await sandbox.Start("run job.toml").Exits(2)).Errors);
        // SIGTERM takes the same path as Ctrl-C, which a shell disables in the jobs that it runs in the background.
        run.Signal("TERM");
        run.Signal("CONT");
        await run.Exits(130);

        sandbox.Write("other.toml", Undisturbed.Job.Replace("2 eV", "3 eV", StringComparison.Ordinal));
        Assert.Contains("checkpoint of another job, which differs in electrons.smearing;", (await sandbox.Start("run other.toml --out job.out").Exits(2)).Errors);
        run = sandbox.Start("run job.toml");
        await run.EndsTheSame(sandbox);
        Assert.Matches(@"going on from [3-9] answers", run.Errors);
        Assert.DoesNotContain("computed again", run.Errors);
    }

    [Fact]
    public async Task ACorruptedNewestCheckpointCostsOneIteration()
    {
        var run = sandbox.Start("run job.toml");
        await run.Says("self-consistency 2");
        run.Kill();
        byte[] bytes = File.ReadAllBytes(Checkpoint.Path);
        bytes[bytes.Length / 2] ^= 1;
        File.WriteAllBytes(Checkpoint.Path, bytes);

        run = sandbox.Start("run job.toml");
        await run.EndsTheSame(sandbox);
        Assert.Contains("is damaged; going on from the checkpoint before it", run.Errors);
    }

    /// <summary>The file being written is a pipe that the test keeps full, so the run is killed in the middle of its write.</summary>
    [Fact]
    public async Task AKillWhileWritingACheckpointLosesNothingWritten()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs a named pipe.");
        var run = await StoppedBetweenWrites();
        using (var maker = System.Diagnostics.Process.Start("mkfifo", [Checkpoint.Path + ".partial"])) await maker.WaitForExitAsync(TestContext.Current.CancellationToken);
        await using (var pipe = new FileStream(Checkpoint.Path + ".partial", FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite, bufferSize: 0))
        {
            pipe.Write(new byte[16 * Environment.SystemPageSize]);
            run.Signal("CONT");
            await run.Opens(Checkpoint.Path + ".partial");
            run.Kill();
        }

        File.Delete(Checkpoint.Path + ".partial");
        File.WriteAllBytes(Checkpoint.Path + ".partial", File.ReadAllBytes(Checkpoint.Path)[..100]);
        run = sandbox.Start("run job.toml");
        await run.EndsTheSame(sandbox);
        Assert.Contains("going on from", run.Errors);
    }

    [Fact]
    public async Task AFullDiskIsNamedAndSpoilsNothing()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs /dev/full.");
        var run = await StoppedBetweenWrites();
        byte[] before = File.ReadAllBytes(Checkpoint.Path);
        File.CreateSymbolicLink(Checkpoint.Path + ".partial", "/dev/full");
        run.Signal("CONT");
        Assert.Contains("checkpoint.bin could not be written (No space left on device", (await run.Exits(1)).Errors);
        Assert.Equal(before, File.ReadAllBytes(Checkpoint.Path));
        await sandbox.Start("run job.toml").EndsTheSame(sandbox);
    }

    [Fact]
    public void ANewerFormatOrAWreckIsRefusedNotReplaced()
    {
        Directory.CreateDirectory(sandbox.PathOf("job.out"));
        byte[] header = [.. "QCDFTCKP"u8, 2, 0, 0, 0];
        File.WriteAllBytes(Checkpoint.Path, [.. header, .. System.Security.Cryptography.SHA256.HashData(header)]);
        Assert.Contains("newer qcdft", Assert.Throws<CheckpointException>(() => Checkpoint.Read(Assert.Fail)).Message);
        File.WriteAllBytes(Checkpoint.Path, header);
        Assert.Contains("is damaged", Assert.Throws<CheckpointException>(() => Checkpoint.Read(Assert.Fail)).Message);
    }

    [Fact]
    public async Task AStoredAnswerToAnotherQuestionIsNotUsed()
    {
        var journal = Journal.InMemory();
        var said = new List<string>();
        async Task<double?> Energy(double smearingEv) => (await Dft.Actors.Hosting.Run.Studies(
            [Models.HotVacancy with { Smearing = smearingEv * Models.Ev }], new() { Threads = 2, Journal = journal, Notify = said.Add }, TestContext.Current.CancellationToken))!.Findings[0].FormationEnergy;
        await Energy(2.001);
        Assert.Equal((await Models.Solve(Models.HotVacancy)).FormationEnergy, await Energy(2));
        Assert.Contains("computed again", Assert.Single(said));
    }

    public void Dispose() => sandbox.Dispose();

    private async Task<Qcdft> StoppedBetweenWrites()
    {
        var run = sandbox.Start("run job.toml --threads 1");
        await run.Says("self-consistency 1");
        for (run.Signal("STOP"); File.Exists(Checkpoint.Path + ".partial"); run.Signal("STOP")) run.Signal("CONT");
        return run;
    }
}
