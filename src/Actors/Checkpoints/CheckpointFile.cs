using System.Buffers.Binary;
using System.Security.Cryptography;
using Google.Protobuf;

namespace Dft.Actors.Checkpoints;

/// <summary>A checkpoint that cannot be used, and must not be written over unasked.</summary>
internal sealed class CheckpointException(string message) : Exception(message);

/// <summary>
/// A run's checkpoint, and the one before it. A file is eight magic bytes, the format's version as four little-endian bytes,
/// a Protobuf body, and the SHA-256 of all that.
/// </summary>
internal sealed class CheckpointFile(string folder)
{
    public const int FormatVersion = 1;

    private const int HeaderBytes = 12;

    public string Path { get; } = System.IO.Path.Combine(folder, "checkpoint.bin");

    public string PreviousPath { get; } = System.IO.Path.Combine(folder, "checkpoint.previous.bin");

    private static ReadOnlySpan<byte> Magic => "QCDFTCKP"u8;

    /// <summary>The newest whole checkpoint, or null if none was written. A damaged newest one is dropped, with a warning.</summary>
    public Wire.Checkpoint? Read(Action<string> warn)
    {
        if (TryRead(Path) is { } newest) return newest;
        var previous = TryRead(PreviousPath);
        if (previous is null) return File.Exists(Path) || File.Exists(PreviousPath) ? throw new CheckpointException($"{Path}: is damaged, and no earlier checkpoint is whole") : null;
        if (File.Exists(Path)) warn($"{Path} is damaged; going on from the checkpoint before it");
        return previous;
    }

    public void Write(Wire.Checkpoint checkpoint)
    {
        int length = HeaderBytes + checkpoint.CalculateSize();
        var bytes = new byte[length + SHA256.HashSizeInBytes];
        Magic.CopyTo(bytes);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(Magic.Length), FormatVersion);
        checkpoint.WriteTo(bytes.AsSpan(HeaderBytes..length));
        SHA256.HashData(bytes.AsSpan(..length), bytes.AsSpan(length..));
        // A damaged file must not displace the whole one before it.
        AtomicFile.Write(Path, bytes, Verified(Path) is null ? null : PreviousPath);
    }

    public void Delete()
    {
        foreach (string path in (string[])[PreviousPath, Path, Path + ".partial"]) File.Delete(path);
    }

    private static Wire.Checkpoint? TryRead(string path) => Verified(path) switch
    {
        null => null,
        var bytes when BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(Magic.Length)) > FormatVersion =>
            throw new CheckpointException($"{path}: was written by a newer qcdft, which is needed to go on from it"),
        var bytes => Wire.Checkpoint.Parser.ParseFrom(bytes.AsSpan(HeaderBytes..^SHA256.HashSizeInBytes)),
    };

    private static byte[]? Verified(string path)
    {
        byte[] bytes = File.Exists(path) ? File.ReadAllBytes(path) : [];
        return bytes.Length >= HeaderBytes + SHA256.HashSizeInBytes && bytes.AsSpan().StartsWith(Magic)
            && SHA256.HashData(bytes.AsSpan(..^SHA256.HashSizeInBytes)).AsSpan().SequenceEqual(bytes.AsSpan(^SHA256.HashSizeInBytes..)) ? bytes : null;
    }
}
