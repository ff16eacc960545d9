using Dft.Seed.Jobs;
using Dft.Seed.Reports;

namespace Dft.Seed.Commands;

/// <summary>A run's folder, held for as long as the run lasts. It never lets one job replace another's results unasked.</summary>
internal sealed class OutputFolder : IDisposable
{
    private readonly FileStream claim;

    private OutputFolder(string path, FileStream claim) => (Path, this.claim) = (path, claim);

    public string Path { get; }

    public string ResultPath => System.IO.Path.Combine(Path, ResultFile.Name);

    public string LogPath => System.IO.Path.Combine(Path, "qcdft.log");

    public static OutputFolder Claim(string path, Job job, bool overwrite)
    {
        var folder = new OutputFolder(path, Lock(path));
        if (overwrite || !File.Exists(folder.ResultPath)) return folder;
        var differences = ResultFile.FingerprintIn(folder.ResultPath) is { } stored ? job.Differences(stored) : null;
        if (differences is []) return folder;
        folder.Dispose();
        throw new InputException($"{folder.ResultPath}: "
            + (differences is null ? "is not a result of qcdft's" : $"holds the results of another job, which differs in {string.Join(", ", differences)}")
            + "; choose another folder with --out, or replace it with --overwrite");
    }

    public void Dispose() => claim.Dispose();

    private static FileStream Lock(string path)
    {
        string name = System.IO.Path.Combine(path, ".lock");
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
