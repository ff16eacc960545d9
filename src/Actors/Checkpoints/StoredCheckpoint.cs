namespace Dft.Actors.Checkpoints;

/// <summary>The newest usable checkpoint in a folder, of any format. Finding it changes no file.</summary>
/// <param name="Path">The file that it is in.</param>
/// <param name="Fingerprint">That of the job that wrote it.</param>
/// <param name="Entries">How many answers and states it has.</param>
/// <param name="Adopt">Makes it the folder's newest file, in the present format.</param>
internal sealed record StoredCheckpoint(
    string Path,
    IReadOnlyDictionary<string, string> Fingerprint,
    int Entries,
    Func<CheckpointFile> Adopt
)
{
    /// <summary>Null if no checkpoint was written. Any damage that is passed over gets a warning.</summary>
    /// <exception cref="CheckpointException">No file can be used, or the format is newer.</exception>
    public static StoredCheckpoint? Find(CheckpointPaths paths, Action<string> warn)
    {
        if (TryRead(paths.Newest, paths, warn) is { } newest)
            return newest;

        if (TryRead(paths.Previous, paths, warn) is { } previous)
        {
            if (File.Exists(paths.Newest))
                warn($"{paths.Newest} is damaged; going on from the checkpoint before it");
            return previous;
        }

        if (paths.AnyExists)
            throw new CheckpointException($"{paths.Newest}: is damaged, and no earlier checkpoint is whole");
        return null;
    }

    private static StoredCheckpoint? TryRead(string path, CheckpointPaths paths, Action<string> warn)
    {
        if (Format1File.TryRead(path) is { } old)
            return new StoredCheckpoint(path, old.Fingerprint, old.Entries.Count, () =>
                Migrate(old, path, paths)
            );

        if (CheckpointFile.Scan(path, paths) is not { } file)
            return null;

        if (file.WasDamaged)
            warn($"part of {path} is damaged; what that part held is computed again");

        CheckpointFile Adopt()
        {
            MakeNewest(path, paths);
            return file;
        }

        return new StoredCheckpoint(path, file.Fingerprint, file.Count, Adopt);
    }

    /// <summary>The old file becomes the previous one.</summary>
    private static CheckpointFile Migrate(Wire.Checkpoint old, string path, CheckpointPaths paths)
    {
        static Change Keep(Wire.JournalEntry answer, int position) =>
            new(JournalAddress.Format1Answers.At(position), new Entry(answer));

        MakeNewest(path, paths);
        var file = new CheckpointFile(paths, old.Fingerprint);
        file.Write([.. old.Entries.Select(Keep)]);
        return file;
    }

    private static void MakeNewest(string path, CheckpointPaths paths)
    {
        if (path == paths.Newest)
            return;

        using FileStream source = File.OpenRead(path);
        AtomicFile.Write(paths.Newest, source.CopyTo);
    }
}
