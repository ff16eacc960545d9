using Dft.Numerics.LowRank;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Protocol;

/// <summary>An entity's final reply to a <see cref="WorkOrder"/>, and the node that it was on.</summary>
internal abstract record WorkResult(WorkTag Tag, string Node) : IMessage;

/// <summary>Some quadratures are done, in so much thread time and so many updates of grid points.</summary>
internal abstract record QuadraturesDone(WorkTag Tag, string Node, double Seconds, long PointSteps)
    : WorkResult(Tag, Node);

/// <summary>An order's columns.</summary>
internal sealed record ColumnDone(WorkTag Tag, string Node, Columns Columns, double Seconds, long PointSteps)
    : QuadraturesDone(Tag, Node, Seconds, PointSteps);

/// <summary>An order's samples.</summary>
internal sealed record SamplingDone(
    WorkTag Tag,
    string Node,
    ImmutableArray<Sample> Samples,
    double Seconds,
    long PointSteps
) : QuadraturesDone(Tag, Node, Seconds, PointSteps);

/// <summary>An element's solution.</summary>
internal sealed record ElementDone(WorkTag Tag, string Node, ElementSolution Solution)
    : WorkResult(Tag, Node);

/// <summary>The calculation cannot be made as it was asked for, on any node.</summary>
internal sealed record WorkRefused(WorkTag Tag, string Node, string Reason) : WorkResult(Tag, Node);

/// <summary>The node failed, for example for lack of memory. Another may succeed.</summary>
internal sealed record WorkFailed(WorkTag Tag, string Node, string Reason) : WorkResult(Tag, Node);

/// <summary>An element's self-consistency loop has made another iteration.</summary>
internal sealed record ElementProgress(WorkTag Tag, int Iteration, double Residual) : IMessage;
