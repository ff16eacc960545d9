namespace Dft.Actors.Coordination;

/// <summary>Why a <see cref="Coordinator"/> is done.</summary>
/// <param name="Finished">
/// Whether the workflow ran to its end. If not, there was no majority, or the cluster is broken.
/// </param>
/// <param name="HadMajority">Whether the coordinator ever had a majority of the voters.</param>
/// <param name="Kernel">Null if the workflow did not finish, or asked for no quadrature.</param>
internal sealed record CoordinatorResult(bool Finished, bool HadMajority, KernelSpeed? Kernel)
{
    /// <summary>The cluster has lost a singleton for good, and must be formed again.</summary>
    public static CoordinatorResult BrokenCluster { get; } =
        new(Finished: false, HadMajority: true, Kernel: null) { IsClusterBroken = true };

    public bool IsClusterBroken { get; private init; }
}
