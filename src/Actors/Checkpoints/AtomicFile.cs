namespace Dft.Actors.Checkpoints;

/// <summary>Replaces a file all at once, so that a crash or a full disk leaves the old one whole.</summary>
internal static class AtomicFile
{
    /// <summary>Where a file's new content is written, before it is renamed to the file.</summary>
    public static string PartialPath(string path) => path + ".partial";

    /// <param name="path">The file.</param>
    /// <param name="content">What it is to hold.</param>
    /// <param name="keepOldAs">Where to move the old file, once the new one is safely on the disk.</param>
    public static void Write(string path, ReadOnlySpan<byte> content, string? keepOldAs = null)
    {
        string partialPath = PartialPath(path);
        try
        {
            WriteToDisk(partialPath, content);
            if (keepOldAs is not null && File.Exists(path))
                File.Move(path, keepOldAs, overwrite: true);
            File.Move(partialPath, path, overwrite: true);
        }
        catch (IOException error)
        {
            File.Delete(partialPath);
            throw new IOException(
                $"{path} could not be written ({error.Message}); "
                    + "what was there is unharmed, and the same command will go on from it",
                error
            );
        }
    }

    private static void WriteToDisk(string path, ReadOnlySpan<byte> content)
    {
        using FileStream stream = new(path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0);
        stream.Write(content);
        stream.Flush(flushToDisk: true);
    }
}
