using System.Collections.Concurrent;

namespace Dft.Actors.Workers;

/// <summary>
/// The threads that do all of a node's arithmetic, so that none of it delays the actors' messages.
/// A parallel loop that is started on them stays on them, which is how a limit on threads is kept.
/// </summary>
internal sealed class ComputePool : TaskScheduler, IDisposable
{
    private const int StackBytes = 16 * 1024 * 1024;

    /// <summary>The pool that the current thread belongs to, if any.</summary>
    [ThreadStatic]
    private static ComputePool? currentPool;

    private readonly BlockingCollection<Task> queue = [];

    public ComputePool(int threads)
    {
        MaximumConcurrencyLevel = threads;
        for (int i = 0; i < threads; i++)
        {
            var thread = new Thread(RunQueuedTasks, StackBytes)
            {
                IsBackground = true,
                Name = $"compute-{i}",
            };
            thread.Start();
        }
    }

    public override int MaximumConcurrencyLevel { get; }

    public Task<T> Run<T>(Func<T> work, CancellationToken cancellation) =>
        Task.Factory.StartNew(work, cancellation, TaskCreationOptions.DenyChildAttach, this);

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
            // The pool was disposed during a calculation that nobody waits for any more.
        }
    }

    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) =>
        currentPool == this && TryExecuteTask(task);

    protected override IEnumerable<Task> GetScheduledTasks() => queue.ToArray();

    private void RunQueuedTasks()
    {
        currentPool = this;
        foreach (Task task in queue.GetConsumingEnumerable())
            TryExecuteTask(task);
    }
}
