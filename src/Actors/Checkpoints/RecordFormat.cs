using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Google.Protobuf;

namespace Dft.Actors.Checkpoints;

/// <summary>Where a record is in its file, in bytes.</summary>
internal readonly record struct Extent(long Start, long Length)
{
    public long End => Start + Length;
}

/// <summary>
/// One record of a checkpoint file. It is a frame (a marker, the body's length, and that length with its bits
/// inverted), the body, and the body's SHA-256. The body is a head, an entry and a state's numbers. The frame
/// lets a reader find the next record after a damaged one.
/// </summary>
internal static class RecordFormat
{
    private const int FrameBytes = 4 + 2 * sizeof(long);
    private const int HashBytes = SHA256.HashSizeInBytes;

    /// <summary>Long arrays and bodies are handled in pieces of this many bytes.</summary>
    private const int PieceBytes = 1 << 20;

    private static ReadOnlySpan<byte> Marker => "QREC"u8;

    /// <summary>Writes a record at the stream's position.</summary>
    public static Extent Write(Stream file, Wire.RecordHead head, Entry? entry)
    {
        using var messages = new MemoryStream();
        head.WriteDelimitedTo(messages);
        entry?.Message.WriteDelimitedTo(messages);
        ImmutableArray<double[]> arrays = entry?.Arrays ?? [];
        long bodyBytes = messages.Length + sizeof(double) * arrays.Sum(array => (long)array.Length);

        Span<byte> frame = stackalloc byte[FrameBytes];
        Marker.CopyTo(frame);
        BinaryPrimitives.WriteInt64LittleEndian(frame[Marker.Length..], bodyBytes);
        BinaryPrimitives.WriteInt64LittleEndian(frame[^sizeof(long)..], ~bodyBytes);

        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        void WriteBody(ReadOnlySpan<byte> bytes)
        {
            hash.AppendData(bytes);
            file.Write(bytes);
        }

        long start = file.Position;
        file.Write(frame);
        WriteBody(messages.GetBuffer().AsSpan(0, (int)messages.Length));
        foreach (Memory<double> piece in arrays.SelectMany(Pieces))
            WriteBody(MemoryMarshal.AsBytes(piece.Span));
        file.Write(hash.GetHashAndReset());
        return new Extent(start, FrameBytes + bodyBytes + HashBytes);
    }

    /// <summary>The length that the record at a position claims, or null if no frame is there.</summary>
    public static Extent? FrameAt(Stream file, long start)
    {
        Span<byte> frame = stackalloc byte[FrameBytes];
        file.Position = start;
        if (file.ReadAtLeast(frame, FrameBytes, throwOnEndOfStream: false) < FrameBytes)
            return null;

        long bodyBytes = BinaryPrimitives.ReadInt64LittleEndian(frame[Marker.Length..]);
        long inverted = BinaryPrimitives.ReadInt64LittleEndian(frame[^sizeof(long)..]);
        bool isFrame = frame.StartsWith(Marker) && inverted == ~bodyBytes && bodyBytes is > 0 and < 1L << 60;
        return isFrame ? new Extent(start, FrameBytes + bodyBytes + HashBytes) : null;
    }

    /// <summary>The first frame at or after a position, or null if there is none.</summary>
    public static Extent? FindFrame(Stream file, long from)
    {
        file.Position = from;
        for (int next = file.ReadByte(); next >= 0; next = file.ReadByte())
        {
            if (next != Marker[0])
                continue;

            long start = file.Position - 1;
            if (FrameAt(file, start) is { } record)
                return record;
            file.Position = start + 1;
        }

        return null;
    }

    /// <summary>Whether all of a record is in the file, and matches its checksum.</summary>
    public static bool IsWhole(Stream file, Extent record)
    {
        if (record.End > file.Length)
            return false;

        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var body = new Extent(record.Start + FrameBytes, record.Length - FrameBytes - HashBytes);
        ReadInPieces(file, body, hash.AppendData);

        Span<byte> storedHash = stackalloc byte[HashBytes];
        file.ReadExactly(storedHash);
        return storedHash.SequenceEqual(hash.GetHashAndReset());
    }

    public static Wire.RecordHead ReadHead(Stream file, Extent record)
    {
        file.Position = record.Start + FrameBytes;
        return Wire.RecordHead.Parser.ParseDelimitedFrom(file);
    }

    public static Entry ReadEntry(Stream file, Extent record)
    {
        ReadHead(file, record);
        var message = Wire.JournalEntry.Parser.ParseDelimitedFrom(file);
        var lengths = message.State?.Arrays.Select(array => array.Length) ?? [];
        ImmutableArray<double[]> arrays = [.. lengths.Select(length => new double[length])];
        foreach (Memory<double> piece in arrays.SelectMany(Pieces))
            file.ReadExactly(MemoryMarshal.AsBytes(piece.Span));
        return new Entry(message, arrays);
    }

    /// <summary>Copies a record to another stream's position.</summary>
    public static Extent Copy(Stream file, Extent record, Stream target)
    {
        var copy = record with { Start = target.Position };
        ReadInPieces(file, record, target.Write);
        return copy;
    }

    private static void ReadInPieces(Stream file, Extent extent, Action<ReadOnlySpan<byte>> use)
    {
        var buffer = new byte[Math.Min(PieceBytes, extent.Length)];
        file.Position = extent.Start;
        for (long left = extent.Length; left > 0; left -= buffer.Length)
        {
            Span<byte> piece = buffer.AsSpan(0, (int)Math.Min(buffer.Length, left));
            file.ReadExactly(piece);
            use(piece);
        }
    }

    private static IEnumerable<Memory<double>> Pieces(double[] array)
    {
        const int PieceLength = PieceBytes / sizeof(double);
        for (int start = 0; start < array.Length; start += PieceLength)
            yield return array.AsMemory(start, Math.Min(PieceLength, array.Length - start));
    }
}
