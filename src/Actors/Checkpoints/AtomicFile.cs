namespace Dft.Actors.Checkpoints;

internal static class AtomicFile
{
    /// <summary>Replaces a file all at once. A crash or a full disk leaves the old one whole.</summary>
    /// <param name="path">The file.</param>
    /// <param name="content">What it is to hold.</param>
    /// <param name="keepOldAs">Where to move the old file, once the new one is safely on the disk.</param>
    public static void Write(string path, ReadOnlySpan<byte> content, string? keepOldAs = null)
    {
        string partial = path + ".partial";
        try
        {
            using (var stream = new FileStream(partial, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0))
            {
                stream.Write(content);
                stream.Flush(flushToDisk: true);
            }

            if (keepOldAs is not null && File.Exists(path)) File.Move(path, keepOldAs, overwrite: true);
            File.Move(partial, path, overwrite: true);
        }
        catch (IOException error)
        {
            File.Delete(partial);
            throw new IOException($"{path} could not be written ({error.Message}); what was there is unharmed, and the same command will go on from it", error);
        }
    }
}
