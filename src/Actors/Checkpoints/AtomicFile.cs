namespace Dft.Actors.Checkpoints;

/// <summary>Changes a file so that a crash or a full disk leaves what was in it whole.</summary>
internal static class AtomicFile
{
    private const int BufferBytes = 1 << 16;

    /// <summary>Where a file's new content is written, before it is renamed to the file.</summary>
    public static string PartialPath(string path) => path + ".partial";

    public static void Write(string path, byte[] content) => Write(path, stream => stream.Write(content));

    /// <summary>Replaces a file all at once.</summary>
    /// <param name="path">The file.</param>
    /// <param name="write">Writes what it is to hold.</param>
    /// <param name="keepOldAs">Where to move the old file, once the new one is safely on the disk.</param>
    public static void Write(string path, Action<Stream> write, string? keepOldAs = null)
    {
        string partialPath = PartialPath(path);
        try
        {
            WriteToDisk(partialPath, FileMode.Create, write);
            Replace(path, partialPath, keepOldAs);
        }
        catch (Exception error) when (IsDiskFailure(error))
        {
            File.Delete(partialPath);
            throw Failure(path, error);
        }
    }

    /// <summary>Adds to a file after its first bytes. Anything that followed those is a torn write.</summary>
    public static void Append(string path, long after, Action<Stream> write)
    {
        void CutAndWrite(Stream stream)
        {
            if (stream.Length > after)
                stream.SetLength(after);
            stream.Position = after;
            write(stream);
        }

        try
        {
            WriteToDisk(path, FileMode.OpenOrCreate, CutAndWrite);
        }
        catch (Exception error) when (IsDiskFailure(error))
        {
            throw Failure(path, error);
        }
    }

    /// <summary>Renames a finished file to a path.</summary>
    public static void Replace(string path, string finished, string? keepOldAs)
    {
        if (keepOldAs is not null && File.Exists(path))
            File.Move(path, keepOldAs, overwrite: true);
        File.Move(finished, path, overwrite: true);
    }

    /// <summary>.NET reports a limit on the size of files as an argument that is out of range.</summary>
    private static bool IsDiskFailure(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;

    private static IOException Failure(string path, Exception error)
    {
        string cause =
            error is ArgumentOutOfRangeException ? "it would pass the size allowed" : error.Message;
        return new IOException($"{path} could not be written ({cause})", error);
    }

    private static void WriteToDisk(string path, FileMode mode, Action<Stream> write)
    {
        using FileStream stream = new(path, mode, FileAccess.Write, FileShare.ReadWrite, BufferBytes);
        write(stream);
        stream.Flush(flushToDisk: true);
    }
}
