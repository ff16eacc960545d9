using Dft.Actors.Protocol;

namespace Dft.Actors.Checkpoints;

/// <summary>
/// A standby's copy of its coordinator's checkpoint, byte for byte. Pieces are appended as they come. When
/// the coordinator starts a new file, the copy of that is collected beside the old one until it is whole.
/// </summary>
internal sealed class JournalCopy(Journal journal)
{
    private long generation;
    private long bytesHeld;
    private bool isInPlace;

    /// <summary>How far the run in this process's own file has got.</summary>
    private long ownSerial = journal.Serial;

    public CheckpointRequest NextRequest() => new(journal.JobId, generation, bytesHeld);

    /// <summary>
    /// Stores a piece, unless it is late, repeated or empty. True if there is more to ask for.
    /// </summary>
    public bool Store(CheckpointPiece piece)
    {
        bool startsAnew = piece.Generation != generation && piece.Start == 0;
        bool follows = piece.Generation == generation && piece.Start == bytesHeld;
        if (piece.Bytes.IsEmpty || !(startsAnew || follows))
            return false;

        return journal.TryChangeAsStandby(() => Append(piece)) && bytesHeld < piece.FileLength;
    }

    private void Append(CheckpointPiece piece)
    {
        CheckpointPaths paths = journal.Paths;
        isInPlace &= piece.Generation == generation;
        string path = isInPlace ? paths.Newest : paths.Incoming;
        AtomicFile.Append(path, piece.Start, stream => stream.Write(piece.Bytes.AsSpan()));
        generation = piece.Generation;
        bytesHeld = piece.Start + piece.Bytes.Length;

        // A coordinator that has lost its own checkpoint must first catch up with the one that is here.
        if (bytesHeld < piece.FileLength || piece.Serial < ownSerial)
            return;

        if (!isInPlace)
            AtomicFile.Replace(paths.Newest, paths.Incoming, keepOldAs: paths.Previous);
        isInPlace = true;
        ownSerial = piece.Serial;
    }
}
