using Dft.Numerics.LowRank;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Protocol;

/// <summary>What a shard region routes by. Neither name says which node the entity is on.</summary>
internal sealed record EntityAddress(string Shard, string Entity);

/// <summary>Tells an entity to compute one task of a batch. It goes through the shard regions.</summary>
internal abstract record WorkOrder(WorkTag Tag, EntityAddress To) : IMessage;

/// <summary>An order that can begin once its node has some bricks of the batch's potential.</summary>
internal abstract record PotentialOrder(WorkTag Tag, EntityAddress To, ImmutableArray<int> Bricks)
    : WorkOrder(Tag, To);

/// <summary>An order for the quadratures at a few neighbouring sampling points.</summary>
/// <param name="Tag">The task.</param>
/// <param name="To">The entity of those points.</param>
/// <param name="Setup">The grid, the box and the rule.</param>
/// <param name="Functions">The functions of the Hamiltonian to evaluate. They share their bounds.</param>
/// <param name="Probes">The points, and what to measure at each.</param>
/// <param name="Bricks">The indices of the bricks of the potential that the points' boxes reach.</param>
internal sealed record SamplingOrder(
    WorkTag Tag,
    EntityAddress To,
    QuadratureSetup Setup,
    ImmutableArray<ChebyshevSeries> Functions,
    ImmutableArray<Probe> Probes,
    ImmutableArray<int> Bricks
) : PotentialOrder(Tag, To, Bricks)
{
    /// <summary>Tens of milliseconds of work: short enough to balance, and long beside a message.</summary>
    public const int MostPoints = 16;
}

/// <summary>An order for a function of the Hamiltonian times one bundle of vectors.</summary>
internal sealed record ColumnOrder(
    WorkTag Tag,
    EntityAddress To,
    ColumnSetup Setup,
    ChebyshevSeries Function,
    Bundle Vectors,
    ImmutableArray<int> Bricks
) : PotentialOrder(Tag, To, Bricks);

/// <summary>An order for one element's unit-cell calculation.</summary>
internal sealed record ElementOrder(WorkTag Tag, EntityAddress To, ElementProblem Problem)
    : WorkOrder(Tag, To);

/// <summary>Tells a node that another has answered an order, or that it is no longer wanted.</summary>
internal sealed record CancelOrder(WorkTag Tag) : IMessage;
