using Akka.Actor;
using Dft.Actors.Protocol;

namespace Dft.Actors.Coordination;

/// <summary>A round of independent tasks, listed so that neighbours in the list need much the same data.</summary>
internal abstract class Batch : INoSerializationVerificationNeeded
{
    private readonly TaskCompletionSource completion = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public abstract int TaskCount { get; }

    /// <summary>How many orders a node should hold for each of its threads, so that it never waits for the wire.</summary>
    public abstract int OrdersPerThread { get; }

    public Task Completion => completion.Task;

    public abstract int ShardOf(int task);

    /// <summary>The order for a task, after any bricks that it needs and that are not yet in <paramref name="sent"/>, which it updates.</summary>
    public abstract IEnumerable<IMessage> Messages(WorkTag tag, HashSet<int> sent);

    /// <summary>Keeps an answer. False if it does not fit the task.</summary>
    public abstract bool Accept(Answer answer);

    public void Finish() => completion.TrySetResult();

    public void Fail(Exception reason) => completion.TrySetException(reason);
}
