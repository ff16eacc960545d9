using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Protocol;

/// <summary>A node's final reply to a <see cref="WorkOrder"/>.</summary>
internal abstract record WorkResult(WorkTag Tag, string Node) : IMessage;

/// <summary>A block's samples, with the thread time and the grid-point updates that they took.</summary>
internal sealed record BlockDone(
    WorkTag Tag,
    string Node,
    ImmutableArray<Sample> Samples,
    double Seconds,
    long PointSteps
) : WorkResult(Tag, Node);

/// <summary>An element's solution.</summary>
internal sealed record ElementDone(WorkTag Tag, string Node, ElementSolution Solution)
    : WorkResult(Tag, Node);

/// <summary>The node lacks some of the order's bricks.</summary>
internal sealed record BricksMissing(WorkTag Tag, string Node) : WorkResult(Tag, Node);

/// <summary>The calculation itself failed, as it would on any node.</summary>
internal sealed record WorkFailed(WorkTag Tag, string Node, string Reason) : WorkResult(Tag, Node);

/// <summary>An element's self-consistency loop has made another iteration.</summary>
internal sealed record ElementProgress(WorkTag Tag, int Iteration, double Residual) : IMessage;
