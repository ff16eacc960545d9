using System.Collections.Concurrent;

namespace Dft.Actors.Nodes;

/// <summary>
/// The threads that do all of a node's arithmetic, so that none of it delays the actors' messages.
/// Parallel loops started on them stay on them, which is how a thread limit holds.
/// </summary>
internal sealed class ComputePool : TaskScheduler, IDisposable
{
    [ThreadStatic]
    private static ComputePool? owner;

    private readonly BlockingCollection<Task> queue = [];

    public ComputePool(int threads)
    {
        MaximumConcurrencyLevel = threads;
        for (int i = 0; i < threads; i++) new Thread(Serve, maxStackSize: 16 << 20) { IsBackground = true, Name = $"compute-{i}" }.Start();
    }

    public override int MaximumConcurrencyLevel { get; }

    public Task<T> Run<T>(Func<T> work, CancellationToken cancellation) => Task.Factory.StartNew(work, cancellation, TaskCreationOptions.DenyChildAttach, this);

    /// <summary>Lets the threads end once the queue is empty.</summary>
    public void Dispose() => queue.CompleteAdding();

    protected override void QueueTask(Task task)
    {
        try
        {
            queue.Add(task);
        }
        catch (InvalidOperationException)
        {
            // The pool has closed under a calculation that nobody waits for any more.
        }
    }

    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => owner == this && TryExecuteTask(task);

    protected override IEnumerable<Task> GetScheduledTasks() => queue.ToArray();

    private void Serve()
    {
        owner = this;
        foreach (var task in queue.GetConsumingEnumerable()) TryExecuteTask(task);
    }
}
