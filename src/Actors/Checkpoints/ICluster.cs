using Dft.Numerics.Workflows;

namespace Dft.Actors.Checkpoints;

/// <summary>Whoever computes the answers that a journal does not have.</summary>
internal interface ICluster
{
    /// <summary>The workers, for the strand of this name. Each strand has entities of its own.</summary>
    IWorkers WorkersFor(string strand);

    /// <inheritdoc cref="IStrand.WhenWorkersCanServeMoreThan"/>
    Task WhenWorkersCanServeMoreThan(int strands);
}
