using System.Runtime.InteropServices;
using Dft.Actors.Protocol;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Workers;

/// <summary>The parts of one batch's potential that a node has, or needs. Its entities share them.</summary>
internal sealed class PotentialCache
{
    private readonly HashSet<int> received = [];
    private readonly HashSet<int> wanted = [];

    /// <summary>The wanted bricks that have been asked for.</summary>
    private readonly HashSet<int> awaited = [];

    private PotentialField? local;
    private NonlocalPotential nonlocal = NonlocalPotential.None;
    private bool hasGained;

    public bool IsAwaiting => awaited.Count > 0;

    public void Want(PotentialOrder order) =>
        wanted.UnionWith(order.Bricks.Where(brick => !received.Contains(brick)));

    /// <summary>The bricks to ask for now. Those asked for before must come first.</summary>
    public ImmutableArray<int> NextToAskFor()
    {
        if (IsAwaiting)
            return [];

        awaited.UnionWith(wanted.Take(BrickRequest.MostBricks));
        hasGained = true;
        return [.. awaited];
    }

    /// <summary>To be called at each heartbeat. If nothing has come since the last, it was lost.</summary>
    public void GiveUpIfStalled()
    {
        if (!hasGained)
            awaited.Clear();
        hasGained = false;
    }

    public void Add(Brick brick)
    {
        if (local is null)
        {
            var zeros = new float[brick.Counts.Product];
            local = new PotentialField(brick.Counts, ImmutableCollectionsMarshal.AsImmutableArray(zeros));
        }

        if (local.Counts != brick.Counts || !TryReceive(brick.Index))
            return;

        // Writing into an immutable array is safe here. Each brick is written once, and before any entity
        // that reads it is asked.
        float[] values = ImmutableCollectionsMarshal.AsArray(local.Values)!;
        new BrickLayout(brick.Counts).Paste(brick, values);
    }

    public void Add(BatchProjectors projectors)
    {
        if (TryReceive(BatchProjectors.BrickIndex))
            nonlocal = projectors.Potential;
    }

    /// <summary>The potential, or null if some of the parts that an order needs have not arrived.</summary>
    public PotentialField? PotentialFor(PotentialOrder order)
    {
        if (local is null || !received.IsSupersetOf(order.Bricks))
            return null;
        return local with { Nonlocal = nonlocal };
    }

    private bool TryReceive(int brick)
    {
        wanted.Remove(brick);
        awaited.Remove(brick);
        hasGained = true;
        return received.Add(brick);
    }
}
