using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Protocol;

/// <summary>An entity's final reply to a <see cref="WorkOrder"/>, and the node that it was on.</summary>
internal abstract record WorkResult(WorkTag Tag, string Node) : IMessage;

/// <summary>An order's samples, with the thread time and the grid-point updates that they took.</summary>
internal sealed record SamplingDone(
    WorkTag Tag,
    string Node,
    ImmutableArray<Sample> Samples,
    double Seconds,
    long PointSteps
) : WorkResult(Tag, Node);

/// <summary>An element's solution.</summary>
internal sealed record ElementDone(WorkTag Tag, string Node, ElementSolution Solution)
    : WorkResult(Tag, Node);

/// <summary>The calculation cannot be made as it was asked for, on any node.</summary>
internal sealed record WorkRefused(WorkTag Tag, string Node, string Reason) : WorkResult(Tag, Node);

/// <summary>The node failed, for example for lack of memory. Another may succeed.</summary>
internal sealed record WorkFailed(WorkTag Tag, string Node, string Reason) : WorkResult(Tag, Node);

/// <summary>An element's self-consistency loop has made another iteration.</summary>
internal sealed record ElementProgress(WorkTag Tag, int Iteration, double Residual) : IMessage;
