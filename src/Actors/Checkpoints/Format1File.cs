using System.Buffers.Binary;
using System.Security.Cryptography;

namespace Dft.Actors.Checkpoints;

/// <summary>
/// Reads a checkpoint of format 1. That is the eight magic bytes, the version as four little-endian bytes,
/// the message Checkpoint of checkpoint.proto, and the SHA-256 of all three.
/// </summary>
internal static class Format1File
{
    private const int HeaderBytes = 12;
    private const int HashBytes = SHA256.HashSizeInBytes;

    /// <summary>The file's body, or null if it is missing, damaged or of another format.</summary>
    public static Wire.Checkpoint? TryRead(string path)
    {
        if (!File.Exists(path) || !HasHeader(path) || new FileInfo(path).Length > Array.MaxLength)
            return null;

        ReadOnlySpan<byte> bytes = File.ReadAllBytes(path);
        bool isWhole =
            bytes.Length >= HeaderBytes + HashBytes
            && bytes[^HashBytes..].SequenceEqual(SHA256.HashData(bytes[..^HashBytes]));
        return isWhole ? Wire.Checkpoint.Parser.ParseFrom(bytes[HeaderBytes..^HashBytes]) : null;
    }

    private static bool HasHeader(string path)
    {
        using FileStream stream = File.OpenRead(path);
        Span<byte> header = stackalloc byte[HeaderBytes];
        stream.ReadAtLeast(header, HeaderBytes, throwOnEndOfStream: false);
        int version = BinaryPrimitives.ReadInt32LittleEndian(header[^sizeof(int)..]);
        return header.StartsWith(CheckpointFile.Magic) && version == 1;
    }
}
