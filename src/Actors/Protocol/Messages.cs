using Dft.Numerics.Algebra;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Protocol;

/// <summary>What the coordinator and the nodes say to each other. Any message may be lost, repeated or late.</summary>
internal interface IMessage;

/// <summary>One round of work: an iteration's quadratures, or a set of elements. The run is drawn afresh by each coordinator.</summary>
internal readonly record struct BatchId(long Run, int Number);

/// <summary>Names one order, and its answer.</summary>
internal readonly record struct WorkTag(BatchId Batch, int Task);

/// <summary>One <see cref="Bricks"/> piece of a batch's potential.</summary>
internal sealed record Brick(BatchId Batch, Int3 Counts, int Index, ImmutableArray<float> Values) : IMessage;

/// <summary>The projectors of a batch's potential. Orders list it among their bricks.</summary>
internal sealed record ProjectorSheet(BatchId Batch, NonlocalPotential Potential) : IMessage
{
    public const int Index = -1;
}

/// <summary>Work for the entities of one shard.</summary>
internal abstract record Order(WorkTag Tag) : IMessage;

/// <summary>The quadratures at some points of one block of space, in the potential that the listed bricks carry.</summary>
internal sealed record BlockOrder(
    WorkTag Tag, int Block, QuadratureSetup Setup, ImmutableArray<ChebyshevSeries> Functions, ImmutableArray<Probe> Probes, ImmutableArray<int> Bricks) : Order(Tag)
{
    /// <summary>Tens of milliseconds of work: short enough to balance, and long beside a message.</summary>
    public const int MostPoints = 16;
}

internal sealed record ElementOrder(WorkTag Tag, int Element, ElementProblem Problem) : Order(Tag)
{
    private const int ElementsPerShard = 256;

    public static int ShardOf(int element) => element / ElementsPerShard;
}

/// <summary>A node's last word on an order.</summary>
internal abstract record Answer(WorkTag Tag, string Node) : IMessage;

/// <summary>A block's samples, with the thread time and the grid-point updates that they took.</summary>
internal sealed record BlockDone(WorkTag Tag, string Node, ImmutableArray<Sample> Samples, double Seconds, long PointSteps) : Answer(Tag, Node);

internal sealed record ElementDone(WorkTag Tag, string Node, ElementSolution Solution) : Answer(Tag, Node);

/// <summary>The node lacks some of the order's bricks.</summary>
internal sealed record BricksMissing(WorkTag Tag, string Node) : Answer(Tag, Node);

/// <summary>The calculation itself failed, as it would on any node.</summary>
internal sealed record WorkFailed(WorkTag Tag, string Node, string Reason) : Answer(Tag, Node);

/// <summary>An element's self-consistency loop has made another iteration.</summary>
internal sealed record ElementProgress(WorkTag Tag, int Iteration, double Residual) : IMessage;
