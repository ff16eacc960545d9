using Dft.Numerics.Workflows;

namespace Dft.Actors.Protocol;

/// <summary>Asks the coordinator for a <see cref="RunStatus"/>.</summary>
internal sealed record StatusRequest : IMessage;

/// <summary>Where the run is, how much of its open batches is done, and who is computing it.</summary>
internal sealed record RunStatus(
    Progress Progress,
    int OrdersDone,
    int Orders,
    ImmutableArray<NodeStatus> Nodes
) : IMessage;

/// <summary>One node of a <see cref="RunStatus"/>.</summary>
/// <param name="Name">The node's name.</param>
/// <param name="Threads">How many threads it computes on.</param>
/// <param name="VectorBits">The width of its processor's vectors.</param>
/// <param name="Shards">How many shards it hosts.</param>
/// <param name="OrdersAnswered">How many orders it has answered since it joined.</param>
/// <param name="Speed">Its grid-point updates a second.</param>
internal sealed record NodeStatus(
    string Name,
    int Threads,
    int VectorBits,
    int Shards,
    int OrdersAnswered,
    double Speed
);
