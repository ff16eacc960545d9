using Akka.Actor;
using Dft.Actors.Protocol;

namespace Dft.Actors.Coordination;

/// <summary>
/// A set of independent tasks, each of which is sent to a node as one order. They are numbered so that
/// neighbouring tasks need much the same data.
/// </summary>
internal abstract class Batch : INoSerializationVerificationNeeded
{
    private readonly TaskCompletionSource completion = new(
        TaskCreationOptions.RunContinuationsAsynchronously
    );

    public abstract int TaskCount { get; }

    /// <summary>How many orders a node should hold for each thread, so that it never waits for one.</summary>
    public abstract int OrdersPerThread { get; }

    /// <summary>Completes when every task has its result, or fails when one task does.</summary>
    public Task Completion => completion.Task;

    public abstract int ShardOf(int task);

    /// <summary>What to send a node for a task: the bricks that it lacks, and then the order.</summary>
    /// <param name="tag">The task.</param>
    /// <param name="sentBricks">The bricks that the node has been sent. The new ones are added.</param>
    public abstract IEnumerable<IMessage> MessagesFor(WorkTag tag, HashSet<int> sentBricks);

    /// <summary>Stores a task's result. False if it does not fit the task.</summary>
    public abstract bool TryStore(WorkResult result);

    public void Finish() => completion.TrySetResult();

    public void Fail(Exception reason) => completion.TrySetException(reason);
}
