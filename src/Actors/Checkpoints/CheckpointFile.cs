using System.Buffers.Binary;
using System.Security.Cryptography;

namespace Dft.Actors.Checkpoints;

/// <summary>
/// A checkpoint of format 2: a preamble, the job's fingerprint twice, and then a record for each change to
/// the journal. Records are appended. Once most of the file is no longer needed, the rest moves to a new one.
/// </summary>
internal sealed class CheckpointFile
{
    public const int FormatVersion = 2;

    /// <summary>
    /// The file is compacted when it holds this many unneeded bytes for each needed one, and a megabyte more.
    /// Copying therefore adds at most a fifth to the bytes that a run writes.
    /// </summary>
    private const int WastePerByteKept = 5;

    private const int WasteAllowed = 1 << 20;

    /// <summary>The magic bytes and the version.</summary>
    private const int HeaderBytes = 12;

    private const int PreambleBytes = HeaderBytes + SHA256.HashSizeInBytes;
    private const int BufferBytes = 1 << 16;

    private readonly CheckpointPaths paths;
    private JournalIndex index = new();

    /// <summary>A file that is yet to be written.</summary>
    public CheckpointFile(CheckpointPaths paths, IReadOnlyDictionary<string, string> fingerprint)
    {
        this.paths = paths;
        Fingerprint = fingerprint;
    }

    public static ReadOnlySpan<byte> Magic => "QCDFTCKP"u8;

    public IReadOnlyDictionary<string, string> Fingerprint { get; private set; }

    /// <summary>The number of entries.</summary>
    public int Count => index.Count;

    /// <summary>Where the last whole record ends. Zero until the file is written.</summary>
    public long Length { get; private set; }

    /// <summary>How many records the run has ever written, which measures how far it has got.</summary>
    public long Serial { get; private set; }

    /// <summary>How many times this process has started the file anew.</summary>
    public int Compactions { get; private set; }

    /// <summary>Whether reading passed over damage, other than a last record that was cut short.</summary>
    public bool WasDamaged { get; private set; }

    /// <summary>
    /// Reads where each entry is. Null if the file is missing, or has lost the job's fingerprint.
    /// </summary>
    /// <param name="path">
    /// The file to read. It must be at the newest path before anything else is done.
    /// </param>
    /// <param name="paths">Those of the run's checkpoints.</param>
    /// <exception cref="CheckpointException">The format is newer.</exception>
    public static CheckpointFile? Scan(string path, CheckpointPaths paths)
    {
        if (!File.Exists(path))
            return null;

        using FileStream stream = OpenToRead(path);
        RefuseNewerFormat(stream, path);
        var file = new CheckpointFile(paths, ImmutableDictionary<string, string>.Empty)
        {
            Length = PreambleBytes,
        };
        bool hasFingerprint = false;
        Extent? frame = RecordFormat.FindFrame(stream, PreambleBytes);
        while (frame is { } record)
        {
            bool isWhole = RecordFormat.IsWhole(stream, record);
            if (isWhole)
                hasFingerprint |= file.TakeIn(RecordFormat.ReadHead(stream, record), record);
            else
                file.WasDamaged |= record.End <= stream.Length;

            frame = RecordFormat.FindFrame(stream, isWhole ? record.End : record.Start + 1);
        }

        return hasFingerprint ? file : null;
    }

    public int[] PositionsIn(JournalAddress address) => index.PositionsIn(address);

    public Entry? Read(JournalAddress address)
    {
        if (index.Find(address) is not { } record)
            return null;

        using FileStream stream = OpenToRead(paths.Newest);
        return RecordFormat.ReadEntry(stream, record);
    }

    /// <summary>Some of the file's bytes, from a position on.</summary>
    public byte[] ReadBytes(long start, int most)
    {
        var bytes = new byte[Math.Clamp(Length - start, 0, most)];
        if (bytes.Length > 0)
        {
            using FileStream stream = OpenToRead(paths.Newest);
            stream.Position = start;
            stream.ReadExactly(bytes);
        }

        return bytes;
    }

    /// <summary>Makes changes, and returns once they are on the disk.</summary>
    /// <exception cref="IOException">
    /// The file is unharmed, but this object must not be used again.
    /// </exception>
    public void Write(IReadOnlyList<Change> changes)
    {
        // If someone has deleted or cut the file, what comes from now on is still worth keeping.
        if (Length > 0 && (!File.Exists(paths.Newest) || new FileInfo(paths.Newest).Length < Length))
        {
            index = new JournalIndex();
            Length = 0;
        }

        foreach (Change change in changes)
            index.Replace(change.Address, change.ReplacesLater, record: null);

        long waste = Length - index.Bytes;
        if (Length == 0 || waste > WastePerByteKept * index.Bytes + WasteAllowed)
            AtomicFile.Write(paths.Newest, stream => WriteAnew(stream, changes), keepOldAs: paths.Previous);
        else
            AtomicFile.Append(paths.Newest, Length, stream => WriteRecords(stream, changes));
    }

    private static FileStream OpenToRead(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, BufferBytes);

    /// <summary>
    /// The magic bytes, a version as four little-endian bytes, and the SHA-256 of those two.
    /// </summary>
    private static byte[] Preamble(int version)
    {
        var preamble = new byte[PreambleBytes];
        Magic.CopyTo(preamble);
        BinaryPrimitives.WriteInt32LittleEndian(preamble.AsSpan(Magic.Length), version);
        SHA256.HashData(preamble.AsSpan(..HeaderBytes), preamble.AsSpan(HeaderBytes..));
        return preamble;
    }

    /// <summary>
    /// A preamble that is merely damaged is passed over, since each record has its checksum.
    /// </summary>
    private static void RefuseNewerFormat(Stream stream, string path)
    {
        var preamble = new byte[PreambleBytes];
        stream.ReadAtLeast(preamble, PreambleBytes, throwOnEndOfStream: false);
        int version = BinaryPrimitives.ReadInt32LittleEndian(preamble.AsSpan(Magic.Length));
        if (version > FormatVersion && preamble.SequenceEqual(Preamble(version)))
        {
            throw new CheckpointException(
                $"{path}: was written by a newer qcdft, which is needed to go on from it"
            );
        }
    }

    /// <summary>Notes a record that has been read. True if it is the job's fingerprint.</summary>
    private bool TakeIn(Wire.RecordHead head, Extent record)
    {
        WasDamaged |= record.Start != Length;
        Length = record.End;
        Serial = Math.Max(Serial, head.Serial + 1);
        if (head.Address.Count == 0)
        {
            Fingerprint = head.Fingerprint;
            return true;
        }

        index.Replace(
            new JournalAddress([.. head.Address]),
            head.ReplacesLater,
            head.HasEntry ? record : null
        );
        return false;
    }

    private void WriteAnew(Stream stream, IReadOnlyList<Change> changes)
    {
        Compactions++;
        stream.Write(Preamble(FormatVersion));

        // Without the fingerprint no other record can be used, so there are two.
        var identity = new Wire.RecordHead { Fingerprint = { Fingerprint.ToDictionary() } };
        RecordFormat.Write(stream, identity, entry: null);
        RecordFormat.Write(stream, identity, entry: null);
        if (index.Count > 0)
        {
            using FileStream old = OpenToRead(paths.Newest);
            index.Relocate(record => RecordFormat.Copy(old, record, stream));
        }

        WriteRecords(stream, changes);
    }

    private void WriteRecords(Stream stream, IReadOnlyList<Change> changes)
    {
        foreach (var (address, entry, replacesLater) in changes)
        {
            var head = new Wire.RecordHead
            {
                Address = { address.Positions },
                ReplacesLater = replacesLater,
                HasEntry = entry is not null,
                Serial = Serial++,
            };
            Extent record = RecordFormat.Write(stream, head, entry);
            index.Replace(address, replacesLater, head.HasEntry ? record : null);
        }

        Length = stream.Position;
    }
}
