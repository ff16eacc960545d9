using System.Buffers.Binary;
using System.Security.Cryptography;
using Google.Protobuf;

namespace Dft.Actors.Checkpoints;

/// <summary>
/// A run's checkpoint, and the one before it. A file is eight magic bytes, the format's version as four
/// little-endian bytes, the body that checkpoint.proto defines, and the SHA-256 of all that.
/// </summary>
internal sealed class CheckpointFile(string folder)
{
    public const int FormatVersion = 1;

    /// <summary>The magic bytes and the version.</summary>
    private const int HeaderBytes = 12;

    private const int HashBytes = SHA256.HashSizeInBytes;

    public string Path { get; } = System.IO.Path.Combine(folder, "checkpoint.bin");

    public string PreviousPath { get; } = System.IO.Path.Combine(folder, "checkpoint.previous.bin");

    private static ReadOnlySpan<byte> Magic => "QCDFTCKP"u8;

    /// <summary>
    /// The newest undamaged checkpoint, or null if none was written. If the newest file is damaged, the one
    /// before it is used, with a warning.
    /// </summary>
    /// <exception cref="CheckpointException">Every file is damaged, or the format is newer.</exception>
    public Wire.Checkpoint? Read(Action<string> warn)
    {
        if (TryParse(Path) is { } newest)
            return newest;

        if (TryParse(PreviousPath) is { } previous)
        {
            if (File.Exists(Path))
                warn($"{Path} is damaged; going on from the checkpoint before it");
            return previous;
        }

        if (File.Exists(Path) || File.Exists(PreviousPath))
            throw new CheckpointException($"{Path}: is damaged, and no earlier checkpoint is whole");
        return null;
    }

    public void Write(Wire.Checkpoint checkpoint)
    {
        int bodyEnd = HeaderBytes + checkpoint.CalculateSize();
        var bytes = new byte[bodyEnd + HashBytes];
        Magic.CopyTo(bytes);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(Magic.Length), FormatVersion);
        checkpoint.WriteTo(bytes.AsSpan(HeaderBytes..bodyEnd));
        SHA256.HashData(bytes.AsSpan(..bodyEnd), bytes.AsSpan(bodyEnd..));

        // A damaged file must not displace the undamaged one before it.
        bool keepCurrent = ReadIfUndamaged(Path) is not null;
        AtomicFile.Write(Path, bytes, keepOldAs: keepCurrent ? PreviousPath : null);
    }

    public void Delete()
    {
        File.Delete(PreviousPath);
        File.Delete(Path);
        File.Delete(AtomicFile.PartialPath(Path));
    }

    /// <summary>A file's body, or null if the file is missing or damaged.</summary>
    private static Wire.Checkpoint? TryParse(string path)
    {
        byte[]? bytes = ReadIfUndamaged(path);
        if (bytes is null)
            return null;

        int version = BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(Magic.Length));
        if (version > FormatVersion)
        {
            throw new CheckpointException(
                $"{path}: was written by a newer qcdft, which is needed to go on from it"
            );
        }

        return Wire.Checkpoint.Parser.ParseFrom(bytes.AsSpan(HeaderBytes..^HashBytes));
    }

    /// <summary>A file's bytes, if they begin with the magic bytes and end with the right hash.</summary>
    private static byte[]? ReadIfUndamaged(string path)
    {
        if (!File.Exists(path))
            return null;

        byte[] bytes = File.ReadAllBytes(path);
        if (bytes.Length < HeaderBytes + HashBytes || !bytes.AsSpan().StartsWith(Magic))
            return null;

        ReadOnlySpan<byte> storedHash = bytes.AsSpan(^HashBytes..);
        byte[] actualHash = SHA256.HashData(bytes.AsSpan(..^HashBytes));
        return storedHash.SequenceEqual(actualHash) ? bytes : null;
    }
}
