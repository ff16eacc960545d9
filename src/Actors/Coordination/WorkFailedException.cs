namespace Dft.Actors.Coordination;

/// <summary>
/// A task failed on every node that could try it. The message names each node and its failure.
/// </summary>
internal sealed class WorkFailedException(string message) : Exception(message);
