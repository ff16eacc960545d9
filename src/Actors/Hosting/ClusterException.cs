namespace Dft.Actors.Hosting;

/// <summary>The cluster could not be formed or kept. The message gives the reason.</summary>
internal sealed class ClusterException(string message) : Exception(message);
