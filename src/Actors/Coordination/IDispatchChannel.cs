using Dft.Actors.Protocol;

namespace Dft.Actors.Coordination;

/// <summary>How the <see cref="Dispatcher"/> acts on the cluster.</summary>
internal interface IDispatchChannel
{
    /// <summary>Sends an order through the shard region of its kind.</summary>
    void Send(EntityKind kind, WorkOrder order);

    /// <summary>Sends a message to a node's manager.</summary>
    void Tell(string node, IMessage message);

    /// <summary>Tells the coordinator's user.</summary>
    void Notify(string news);

    /// <summary>Says that a node will get no more work.</summary>
    void Bar(string node, string reason);
}
