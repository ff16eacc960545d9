using Akka.Actor;
using Dft.Actors.Protocol;

namespace Dft.Actors.Coordination;

/// <summary>A set of independent tasks, each of which is sent to an entity as one order.</summary>
internal abstract class Batch : INoSerializationVerificationNeeded
{
    private readonly TaskCompletionSource completion = new(
        TaskCreationOptions.RunContinuationsAsynchronously
    );

    public abstract EntityKind Kind { get; }

    public abstract int TaskCount { get; }

    /// <summary>
    /// The share of a thread that an order holds. Under one, a node always has its next order.
    /// </summary>
    public abstract double ThreadsPerOrder { get; }

    /// <summary>
    /// A second node repeats an order if it is idle, and this many times as fast as the first.
    /// </summary>
    public abstract double SpeedRatioToRepeat { get; }

    /// <summary>What a task is, for a message to the user.</summary>
    public abstract string TaskInWords { get; }

    /// <summary>Completes when every task has its result, or fails when one cannot have any.</summary>
    public Task Completion => completion.Task;

    /// <summary>One of the <see cref="ShardPlacement.Shards"/>.</summary>
    public abstract int ShardOf(int task);

    /// <summary>The memory that a node of some threads needs for a task.</summary>
    public abstract double BytesFor(int task, int threads);

    /// <summary>The part of that which no other order can use meanwhile.</summary>
    public abstract double BytesHeldBy(int task);

    public abstract WorkOrder OrderFor(WorkTag tag, string shard);

    /// <summary>Stores a task's result. False if it does not fit the task.</summary>
    public abstract bool TryStore(WorkResult result);

    public void Finish() => completion.TrySetResult();

    public void Fail(Exception reason) => completion.TrySetException(reason);
}
