using System.Diagnostics;
using System.Security.Cryptography;
using Dft.Actors.Checkpoints;
using Dft.Actors.Hosting;
using Dft.Numerics.Problems.PointDefects;

namespace Dft.Tests.Actors;

/// <summary>A run that is stopped in any way goes on from its checkpoint, and ends the same.</summary>
public sealed class CheckpointTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public CheckpointTests() => sandbox.Write("job.toml", Undisturbed.Job);

    private CheckpointFile Checkpoint => new(sandbox.PathOf("job.out"));

    /// <summary>Where a new checkpoint is written, before it takes the old one's place.</summary>
    private string PartialPath => Checkpoint.Path + ".partial";

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task AnInterruptExitsWith130AndOnlyTheSameJobGoesOn()
    {
        var interrupted = sandbox.Start("run job.toml --threads 1");
        await interrupted.Says("self-consistency 1");
        interrupted.Signal("STOP");
        var rival = await sandbox.Start("run job.toml").Exits(2);
        Assert.Contains("another run is using this folder", rival.Errors);

        // SIGTERM takes the same path as Ctrl-C, which a shell disables in its background jobs.
        interrupted.Signal("TERM");
        interrupted.Signal("CONT");
        await interrupted.Exits(130);

        sandbox.Write("other.toml", Undisturbed.Job.Replace("2 eV", "3 eV", StringComparison.Ordinal));
        var otherJob = await sandbox.Start("run other.toml --out job.out").Exits(2);
        Assert.Contains("checkpoint of another job, which differs in electrons.smearing;", otherJob.Errors);

        var resumed = await Resume();
        Assert.Matches("going on from [3-9] answers", resumed.Errors);
        Assert.DoesNotContain("computed again", resumed.Errors);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task ACorruptedNewestCheckpointCostsOneIteration()
    {
        var run = sandbox.Start("run job.toml");
        await run.Says("self-consistency 2");
        run.Kill();

        byte[] bytes = File.ReadAllBytes(Checkpoint.Path);
        bytes[bytes.Length / 2] ^= 1;
        File.WriteAllBytes(Checkpoint.Path, bytes);

        var resumed = await Resume();
        Assert.Contains("is damaged; going on from the checkpoint before it", resumed.Errors);
    }

    /// <summary>
    /// The file being written is a pipe that the test keeps full, so the run is killed in the middle of its
    /// write.
    /// </summary>
    [Fact]
    [Trait("Tier", "Slow")]
    public async Task AKillWhileWritingACheckpointLosesNothingWritten()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs a named pipe.");
        var run = await StartAndStopBetweenWrites();
        await using (await MakeFullPipe(PartialPath))
        {
            run.Signal("CONT");
            await run.Opens(PartialPath);
            run.Kill();
        }

        // On a disk, the kill would have left the start of a checkpoint.
        File.Delete(PartialPath);
        File.WriteAllBytes(PartialPath, File.ReadAllBytes(Checkpoint.Path)[..100]);

        var resumed = await Resume();
        Assert.Contains("going on from", resumed.Errors);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task AFullDiskIsNamedAndSpoilsNothing()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs /dev/full.");
        var run = await StartAndStopBetweenWrites();
        byte[] before = File.ReadAllBytes(Checkpoint.Path);

        File.CreateSymbolicLink(PartialPath, "/dev/full");
        run.Signal("CONT");
        await run.Exits(1);

        Assert.Contains("checkpoint.bin could not be written (No space left on device", run.Errors);
        Assert.Equal(before, File.ReadAllBytes(Checkpoint.Path));
        await Resume();
    }

    [Fact]
    public void ANewerFormatOrAWreckIsRefusedNotReplaced()
    {
        string RefusalOf(byte[] contents)
        {
            File.WriteAllBytes(Checkpoint.Path, contents);
            return Assert.Throws<CheckpointException>(() => Checkpoint.Read(Assert.Fail)).Message;
        }

        Directory.CreateDirectory(sandbox.PathOf("job.out"));
        byte[] headerOfVersion2 = [.. "QCDFTCKP"u8, 2, 0, 0, 0];
        byte[] checksum = SHA256.HashData(headerOfVersion2);

        Assert.Contains("newer qcdft", RefusalOf([.. headerOfVersion2, .. checksum]));
        Assert.Contains("is damaged", RefusalOf(headerOfVersion2));
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task AStoredAnswerToAnotherQuestionIsNotUsed()
    {
        List<string> notices = [];
        var sharingAJournal = new RunOptions
        {
            Threads = 2,
            Journal = Journal.InMemory(),
            Notify = notices.Add,
        };
        async Task<double> FormationEnergyAt(double smearingEv)
        {
            var model = Models.HotVacancy.Model with { Smearing = smearingEv * Models.Ev };
            var outcomes = await Models.SolveAll([Models.HotVacancy with { Model = model }], sharingAJournal);
            return outcomes[0].ResultAs<EmbeddedDefectResult>().FormationEnergy;
        }

        await FormationEnergyAt(2.001);
        var fresh = await Models.Solve<EmbeddedDefectResult>(Models.HotVacancy);

        Assert.Equal(fresh.FormationEnergy, await FormationEnergyAt(2));
        Assert.Contains("computed again", Assert.Single(notices));
    }

    public void Dispose() => sandbox.Dispose();

    /// <summary>Makes a named pipe on which any further write blocks, while the stream stays open.</summary>
    private static async Task<FileStream> MakeFullPipe(string path)
    {
        // Linux's default capacity for a pipe.
        const int PipePages = 16;

        using var mkfifo = Process.Start("mkfifo", [path]);
        await mkfifo.WaitForExitAsync(TestContext.Current.CancellationToken);
        var pipe = new FileStream(
            path,
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.ReadWrite,
            bufferSize: 0
        );
        pipe.Write(new byte[PipePages * Environment.SystemPageSize]);
        return pipe;
    }

    /// <summary>Starts the job, and suspends it when it has a checkpoint and is writing none.</summary>
    private async Task<Qcdft> StartAndStopBetweenWrites()
    {
        var run = sandbox.Start("run job.toml --threads 1");
        await run.Says("self-consistency 1");
        run.Signal("STOP");
        while (File.Exists(PartialPath))
        {
            run.Signal("CONT");
            run.Signal("STOP");
        }

        return run;
    }

    /// <summary>Runs the job again. It must end as an undisturbed run does.</summary>
    private async Task<Qcdft> Resume()
    {
        var run = sandbox.Start("run job.toml");
        await run.EndsTheSame(sandbox);
        return run;
    }
}
