using System.Text;
using Dft.Actors.Checkpoints;
using Dft.Numerics.Algebra;
using Dft.Seed.Exporting;
using Dft.Seed.Jobs;
using Dft.Seed.Reports;

namespace Dft.Seed.Commands;

/// <summary>
/// A run's folder, locked for as long as the run lasts. It never lets one job replace another's results or
/// checkpoint unasked.
/// </summary>
internal sealed class OutputFolder(string path) : IDisposable
{
    private const string Remedy = "choose another folder with --out, or start afresh with --overwrite";

    private readonly FileStream lockFile = Lock(path);

    public string ResultPath => PathOf(ResultFile.Name);

    public string ReportPath => PathOf(Exports.Report);

    public string LogPath => PathOf("qcdft.log");

    public CheckpointPaths Checkpoint { get; } = new(path);

    /// <summary>The journal to go on from. It is empty unless the same job was interrupted here.</summary>
    public Journal Open(Job job, bool overwrite)
    {
        if (overwrite)
            DiscardEarlierRun();
        else
            CheckResultsMayBeReplaced(job);

        try
        {
            var stored = StoredCheckpoint.Find(Checkpoint, warning => CommandSupport.Warn([warning]));
            if (stored is not null)
            {
                RequireSameJob(job, stored.Fingerprint, stored.Path, "checkpoint");
                CommandSupport.Notify($"going on from {stored.Entries} answers and states in {stored.Path}");
            }

            return new Journal(Checkpoint, job.Fingerprint(), stored);
        }
        catch (CheckpointException refusal)
        {
            throw new InputException($"{refusal.Message}; {Remedy}");
        }
    }

    /// <summary>Makes the files' texts and writes them, in parallel.</summary>
    public void Export(IReadOnlyList<(string Name, Func<string> Text)> files)
    {
        void Write(int i) => AtomicFile.Write(PathOf(files[i].Name), Encoding.UTF8.GetBytes(files[i].Text()));

        Threads.For(files.Count, Write);
    }

    public void Dispose() => lockFile.Dispose();

    /// <summary>The system releases the lock when the process ends, however it ends.</summary>
    private static FileStream Lock(string path)
    {
        string lockPath = Path.Combine(path, ".lock");
        try
        {
            Directory.CreateDirectory(path);
            return new FileStream(
                lockPath,
                FileMode.OpenOrCreate,
                FileAccess.ReadWrite,
                FileShare.None,
                bufferSize: 1,
                FileOptions.DeleteOnClose
            );
        }
        catch (IOException) when (File.Exists(lockPath))
        {
            throw new InputException(
                $"{path}: another run is using this folder; wait for it, or choose another with --out"
            );
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"{path}: cannot be used as the output folder ({error.Message}); choose another with --out"
            );
        }
    }

    private static void RequireSameJob(
        Job job,
        IReadOnlyDictionary<string, string>? fingerprint,
        string file,
        string contents
    )
    {
        if (fingerprint is null)
            throw NotOurs(file);

        var differences = job.Differences(fingerprint);
        if (differences.Count > 0)
        {
            throw new InputException(
                $"{file}: holds the {contents} of another job, "
                    + $"which differs in {string.Join(", ", differences)}; {Remedy}"
            );
        }
    }

    private static InputException NotOurs(string file) => new($"{file}: is not a file of qcdft's; {Remedy}");

    private string PathOf(string name) => Path.Combine(path, name);

    /// <summary>
    /// The results go now, not when new ones replace them. If this run is interrupted, another job's results
    /// must neither pass for this one's nor block its checkpoint.
    /// </summary>
    private void DiscardEarlierRun()
    {
        Checkpoint.DeleteAll();
        foreach (string name in Exports.Names.Append(ResultFile.Name))
            File.Delete(PathOf(name));
    }

    /// <summary>Without a result file, a file that has an export's name is taken to be the user's.</summary>
    private void CheckResultsMayBeReplaced(Job job)
    {
        if (File.Exists(ResultPath))
            RequireSameJob(job, ResultFile.FingerprintIn(ResultPath), ResultPath, "results");
        else if (Exports.Names.Select(PathOf).FirstOrDefault(File.Exists) is { } stray)
            throw NotOurs(stray);
    }
}
