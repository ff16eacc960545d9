using Dft.Numerics.Algebra;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Protocol;

/// <summary>A node asks for the parts of a batch's potential that its entities need.</summary>
internal sealed record BrickRequest(BatchId Batch, ImmutableArray<int> Bricks) : IMessage
{
    /// <summary>
    /// A node awaits no more than these 2 MB at a time, since heartbeats share the connection.
    /// </summary>
    public const int MostBricks = 128;
}

/// <summary>One piece of a batch's local potential, as a <see cref="BrickLayout"/> cuts it.</summary>
/// <param name="Batch">The batch whose potential it is.</param>
/// <param name="Counts">The whole potential's number of grid points along each axis.</param>
/// <param name="Index">Which brick this is.</param>
/// <param name="Values">The potential at the brick's points.</param>
internal sealed record Brick(BatchId Batch, Int3 Counts, int Index, ImmutableArray<float> Values) : IMessage;

/// <summary>The projectors of a batch's non-local potential. They are sent whole.</summary>
internal sealed record BatchProjectors(BatchId Batch, NonlocalPotential Potential) : IMessage
{
    /// <summary>An order that needs the projectors lists this among the indices of its bricks.</summary>
    public const int BrickIndex = -1;
}
