using Akka.Actor;
using Dft.Actors.Checkpoints;
using Dft.Actors.Coordination;
using Dft.Actors.Workers;

namespace Dft.Actors.Hosting;

/// <summary>What a <see cref="ClusterNode"/> is started with.</summary>
/// <param name="Compute">Its threads.</param>
/// <param name="Membership">Its part in the run, and where the end of that is reported.</param>
internal sealed record NodeSetup(ComputeService Compute, Membership Membership)
{
    /// <summary>A member of the cluster to join. Null founds a new cluster.</summary>
    public Address? Seed { get; init; }

    /// <summary>Present if the singleton may run on this node.</summary>
    public CoordinatorSetup? Coordinator { get; init; }

    /// <summary>Present if the node keeps a copy of the checkpoint while another coordinates.</summary>
    public JournalCopy? Copy { get; init; }
}
