using Dft.Numerics.Workflows;

namespace Dft.Actors.Protocol;

/// <summary>Encodes and decodes a <see cref="RunStatus"/>.</summary>
internal static class StatusCodec
{
    public static Wire.RunStatus Encode(RunStatus status)
    {
        var wire = new Wire.RunStatus
        {
            Stage = status.Progress.Stage,
            Iteration = status.Progress.Iteration,
            OrdersDone = status.OrdersDone,
            Orders = status.Orders,
            Nodes = { status.Nodes.Select(EncodeNode) },
        };
        if (status.Progress.Residual is { } residual)
            wire.Residual = residual;
        if (status.Progress.TimeLeft is { } timeLeft)
            wire.TicksLeft = timeLeft.Ticks;
        return wire;
    }

    public static RunStatus Decode(Wire.RunStatus wire)
    {
        double? residual = wire.HasResidual ? wire.Residual : null;
        TimeSpan? timeLeft = wire.HasTicksLeft ? TimeSpan.FromTicks(wire.TicksLeft) : null;
        var progress = new Progress(wire.Stage, wire.Iteration, residual, timeLeft);
        return new RunStatus(progress, wire.OrdersDone, wire.Orders, [.. wire.Nodes.Select(DecodeNode)]);
    }

    private static Wire.NodeStatus EncodeNode(NodeStatus node)
    {
        return new Wire.NodeStatus
        {
            Name = node.Name,
            Threads = node.Threads,
            VectorBits = node.VectorBits,
            Shards = node.Shards,
            OrdersAnswered = node.OrdersAnswered,
            Speed = node.Speed,
        };
    }

    private static NodeStatus DecodeNode(Wire.NodeStatus wire)
    {
        return new NodeStatus(
            wire.Name,
            wire.Threads,
            wire.VectorBits,
            wire.Shards,
            wire.OrdersAnswered,
            wire.Speed
        );
    }
}
