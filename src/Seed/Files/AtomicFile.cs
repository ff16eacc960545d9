namespace Dft.Seed.Files;

internal static class AtomicFile
{
    /// <summary>Replaces a file all at once. A crash or a full disk leaves the old one whole.</summary>
    public static void Write(string path, ReadOnlySpan<byte> content)
    {
        string partial = path + ".partial";
        try
        {
            using (var stream = new FileStream(partial, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0))
            {
                stream.Write(content);
                stream.Flush(flushToDisk: true);
            }

            File.Move(partial, path, overwrite: true);
        }
        catch (IOException error)
        {
            File.Delete(partial);
            throw new IOException($"{path} could not be written, and is as it was: {error.Message}", error);
        }
    }
}
