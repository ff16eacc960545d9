using Dft.Actors.Checkpoints;
using Dft.Seed.Exporting;
using Dft.Seed.Jobs;
using Dft.Seed.Reports;

namespace Dft.Seed.Commands;

/// <summary>A run's folder, held for as long as the run lasts. It never lets one job replace another's results or checkpoint unasked.</summary>
internal sealed class OutputFolder(string path) : IDisposable
{
    private const string Cure = "choose another folder with --out, or start afresh with --overwrite";

    private readonly FileStream claim = Lock(path);

    public string ResultPath { get; } = Path.Combine(path, ResultFile.Name);

    public string ReportPath { get; } = Path.Combine(path, Exports.Report);

    public string LogPath { get; } = Path.Combine(path, "qcdft.log");

    public CheckpointFile Checkpoint { get; } = new(path);

    /// <summary>The journal that a job goes on from in this folder, which is empty unless the same job was interrupted here.</summary>
    public Journal Open(Job job, bool overwrite)
    {
        void RequireSameJob(string file, string what, IReadOnlyDictionary<string, string>? stored)
        {
            if (stored is null) throw new InputException($"{file}: is not a file of qcdft's; {Cure}");
            if (job.Differences(stored) is [_, ..] parts) throw new InputException($"{file}: holds the {what} of another job, which differs in {string.Join(", ", parts)}; {Cure}");
        }

        if (overwrite) Checkpoint.Delete();
        else if (File.Exists(ResultPath)) RequireSameJob(ResultPath, "results", ResultFile.FingerprintIn(ResultPath));
        else if (Exports.Names.Select(name => Path.Combine(path, name)).FirstOrDefault(File.Exists) is { } stray) RequireSameJob(stray, "", null);
        try
        {
            var stored = Checkpoint.Read(warning => Shared.Warn([warning]));
            if (stored is not null) RequireSameJob(Checkpoint.Path, "checkpoint", stored.Fingerprint);
            if (stored is not null) Shared.Notify($"going on from {stored.Entries.Count} answers in {Checkpoint.Path}");
            // Another job's result must not pass for this one's, nor block its checkpoint, if this run is interrupted.
            foreach (string name in overwrite ? Exports.Names.Append(ResultFile.Name) : []) File.Delete(Path.Combine(path, name));
            return new(job.Fingerprint(), stored?.Entries ?? [], Checkpoint);
        }
        catch (CheckpointException refusal)
        {
            throw new InputException($"{refusal.Message}; {Cure}");
        }
    }

    public void Export(IReadOnlyList<(string Name, Func<string> Text)> files) =>
        Numerics.Algebra.Threads.For(files.Count, i => AtomicFile.Write(Path.Combine(path, files[i].Name), System.Text.Encoding.UTF8.GetBytes(files[i].Text())));

    public void Dispose() => claim.Dispose();

    private static FileStream Lock(string path)
    {
        string name = Path.Combine(path, ".lock");
        try
        {
            Directory.CreateDirectory(path);
            // The system releases the lock when the process ends, however it ends.
            return new(name, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 1, FileOptions.DeleteOnClose);
        }
        catch (IOException) when (File.Exists(name))
        {
            throw new InputException($"{path}: another run is using this folder; wait for it, or choose another with --out");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: cannot be used as the output folder ({error.Message}); choose another with --out");
        }
    }
}
