namespace Dft.Actors.Protocol;

/// <summary>A standby asks for the next piece of the coordinator's checkpoint file.</summary>
/// <param name="Job">The job that it stands by for.</param>
/// <param name="Generation">That of the pieces that it has.</param>
/// <param name="BytesHeld">How much it has of that generation.</param>
internal sealed record CheckpointRequest(string Job, long Generation, long BytesHeld) : IMessage;

/// <summary>Some bytes of the coordinator's checkpoint file.</summary>
/// <param name="Generation">Changes whenever the file is started anew. In between, it only grows.</param>
/// <param name="Start">Where in the file the bytes are.</param>
/// <param name="Bytes">Empty if the standby has them all.</param>
/// <param name="FileLength">That of the whole file.</param>
/// <param name="Serial">How many records the run has ever written.</param>
internal sealed record CheckpointPiece(
    long Generation,
    long Start,
    ImmutableArray<byte> Bytes,
    long FileLength,
    long Serial
) : IMessage;
