using Google.Protobuf;

namespace Dft.Actors.Protocol;

/// <summary>Encodes and decodes the messages that copy a checkpoint to a standby.</summary>
internal static class CheckpointCodec
{
    public static Wire.CheckpointRequest Encode(CheckpointRequest request) =>
        new()
        {
            Job = request.Job,
            Generation = request.Generation,
            BytesHeld = request.BytesHeld,
        };

    public static CheckpointRequest Decode(Wire.CheckpointRequest wire)
    {
        if (wire.BytesHeld < 0)
            throw new InvalidDataException("A place in a file is negative.");
        return new CheckpointRequest(wire.Job, wire.Generation, wire.BytesHeld);
    }

    public static Wire.CheckpointPiece Encode(CheckpointPiece piece) =>
        new()
        {
            Generation = piece.Generation,
            Start = piece.Start,
            Bytes = ByteString.CopyFrom(piece.Bytes.AsSpan()),
            FileLength = piece.FileLength,
            Serial = piece.Serial,
        };

    public static CheckpointPiece Decode(Wire.CheckpointPiece wire) =>
        new(wire.Generation, wire.Start, [.. wire.Bytes.Span], wire.FileLength, wire.Serial);
}
