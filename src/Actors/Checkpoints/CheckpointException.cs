namespace Dft.Actors.Checkpoints;

/// <summary>A checkpoint cannot be used, and must not be replaced unless the user asks for that.</summary>
internal sealed class CheckpointException(string message) : Exception(message);
