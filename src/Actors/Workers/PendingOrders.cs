using Akka.Actor;
using Dft.Actors.Protocol;

namespace Dft.Actors.Workers;

/// <summary>
/// The orders that a node's entities have received and not answered. It fetches the parts of the potential
/// that each needs, and then tells its entity to begin.
/// </summary>
/// <param name="send">Sends a message to the coordinator.</param>
internal sealed class PendingOrders(Action<IMessage> send)
{
    private readonly OrderedDictionary<WorkTag, Pending> orders = [];
    private readonly Dictionary<BatchId, PotentialCache> potentials = [];

    public ImmutableArray<WorkTag> Tags => [.. orders.Keys];

    /// <summary>A repeat of an order that is pending is ignored.</summary>
    public void Add(WorkOrder order, IActorRef entity)
    {
        var pending = new Pending(order, entity);
        if (!orders.TryAdd(order.Tag, pending))
            return;

        if (order is PotentialOrder sampling)
        {
            potentials.TryAdd(order.Tag.Batch, new PotentialCache());
            potentials[order.Tag.Batch].Want(sampling);
            AskForBricks(order.Tag.Batch);
        }

        StartIfReady(pending);
    }

    /// <summary>Takes in a part of a batch's potential, unless the batch is over.</summary>
    public void Receive(BatchId batch, Action<PotentialCache> add)
    {
        if (!potentials.TryGetValue(batch, out PotentialCache? potential))
            return;

        add(potential);
        if (potential.IsAwaiting)
            return;

        AskForBricks(batch);
        foreach (Pending pending in orders.Values)
            StartIfReady(pending);
    }

    /// <summary>To be called at each heartbeat.</summary>
    public void AskAgainForLostBricks()
    {
        foreach (var (batch, potential) in potentials)
        {
            potential.GiveUpIfStalled();
            AskForBricks(batch);
        }
    }

    /// <summary>Forgets an order, and stops its calculation if that is still going.</summary>
    public void Remove(WorkTag tag)
    {
        if (orders.Remove(tag, out Pending? pending))
            pending.Cancellation.Cancel();
    }

    public void RemoveThoseOf(IActorRef entity) => RemoveWhere(pending => pending.Entity.Equals(entity));

    public void RemoveBatches(Func<BatchId, bool> isOver)
    {
        RemoveWhere(pending => isOver(pending.Order.Tag.Batch));
        foreach (BatchId batch in potentials.Keys.Where(isOver).ToList())
            potentials.Remove(batch);
    }

    private void RemoveWhere(Func<Pending, bool> condition)
    {
        foreach (Pending pending in orders.Values.Where(condition).ToList())
            Remove(pending.Order.Tag);
    }

    private void AskForBricks(BatchId batch)
    {
        if (potentials[batch].NextToAskFor() is [_, ..] bricks)
            send(new BrickRequest(batch, bricks));
    }

    private void StartIfReady(Pending pending)
    {
        if (pending.IsStarted)
            return;

        var sampling = pending.Order as PotentialOrder;
        var potential = sampling is null ? null : potentials[sampling.Tag.Batch].PotentialFor(sampling);
        pending.IsStarted = sampling is null || potential is not null;
        if (pending.IsStarted)
            pending.Entity.Tell(new OrderReady(pending.Order, potential, pending.Cancellation.Token));
    }

    private sealed record Pending(WorkOrder Order, IActorRef Entity)
    {
        public CancellationTokenSource Cancellation { get; } = new();

        public bool IsStarted { get; set; }
    }
}
