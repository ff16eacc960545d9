using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Protocol;

/// <summary>Tells a node to compute one task of a batch, on the entities of one shard.</summary>
internal abstract record WorkOrder(WorkTag Tag) : IMessage;

/// <summary>An order for the quadratures at some points of one block of space.</summary>
/// <param name="Tag">The task.</param>
/// <param name="Block">The block, which is the shard of those points.</param>
/// <param name="Setup">The grid, the box and the rule.</param>
/// <param name="Functions">The functions of the Hamiltonian to evaluate. They share their bounds.</param>
/// <param name="Probes">The points, and what to measure at each.</param>
/// <param name="Bricks">The indices of the bricks of the potential that the points' boxes reach.</param>
internal sealed record BlockOrder(
    WorkTag Tag,
    int Block,
    QuadratureSetup Setup,
    ImmutableArray<ChebyshevSeries> Functions,
    ImmutableArray<Probe> Probes,
    ImmutableArray<int> Bricks
) : WorkOrder(Tag)
{
    /// <summary>Tens of milliseconds of work: short enough to balance, and long beside a message.</summary>
    public const int MostPoints = 16;
}

/// <summary>An order for one element's unit-cell calculation.</summary>
internal sealed record ElementOrder(WorkTag Tag, int Element, ElementProblem Problem) : WorkOrder(Tag)
{
    private const int ElementsPerShard = 256;

    public static int ShardOf(int element) => element / ElementsPerShard;
}
