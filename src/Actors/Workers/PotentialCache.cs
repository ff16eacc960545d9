using System.Runtime.InteropServices;
using Dft.Actors.Protocol;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Workers;

/// <summary>The parts of one batch's potential that a node has received. Its entities share them.</summary>
internal sealed class PotentialCache
{
    private readonly HashSet<int> receivedBricks = [];
    private PotentialField? local;
    private NonlocalPotential nonlocal = NonlocalPotential.None;

    public void Add(Brick brick)
    {
        if (local is null)
        {
            var zeros = new float[brick.Counts.Product];
            local = new PotentialField(brick.Counts, ImmutableCollectionsMarshal.AsImmutableArray(zeros));
        }

        if (local.Counts != brick.Counts || !receivedBricks.Add(brick.Index))
            return;

        // Writing into an immutable array is safe here. Each brick is written once, and before any entity
        // that reads it is asked.
        float[] values = ImmutableCollectionsMarshal.AsArray(local.Values)!;
        new BrickLayout(brick.Counts).Paste(brick, values);
    }

    public void Add(BatchProjectors projectors)
    {
        if (receivedBricks.Add(BatchProjectors.BrickIndex))
            nonlocal = projectors.Potential;
    }

    /// <summary>The potential, or null if some of the parts that an order needs have not arrived.</summary>
    public PotentialField? PotentialFor(BlockOrder order)
    {
        if (local is null || !receivedBricks.IsSupersetOf(order.Bricks))
            return null;
        return local with { Nonlocal = nonlocal };
    }
}
