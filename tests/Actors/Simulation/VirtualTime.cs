namespace Dft.Tests.Actors.Simulation;

/// <summary>
/// The clock of a simulation, and the one thread that runs all its actors. Time passes only when nothing is
/// left to do, so a minute of a cluster's life takes a fraction of a second, with the product's own timeouts.
/// </summary>
internal sealed class VirtualTime
{
    private readonly object gate = new();
    private readonly Queue<Action> ready = new();

    /// <summary>Events at the same time happen in the order in which they were scheduled.</summary>
    private readonly PriorityQueue<Action, (TimeSpan Due, long Order)> events = new();

    private long scheduled;
    private int runningElsewhere;
    private long ticks;

    public TimeSpan Now => TimeSpan.FromTicks(Volatile.Read(ref ticks));

    /// <summary>Has the simulation's thread do something that never waits.</summary>
    public void Post(Action action)
    {
        lock (gate)
        {
            ready.Enqueue(action);
            Monitor.Pulse(gate);
        }
    }

    /// <summary>
    /// Has another thread do something that may wait for actors. Time stands still meanwhile.
    /// </summary>
    public void PostBlocking(Action action)
    {
        lock (gate)
            runningElsewhere++;

        void RunAndReport()
        {
            action();
            lock (gate)
            {
                runningElsewhere--;
                Monitor.Pulse(gate);
            }
        }

        Task.Factory.StartNew(RunAndReport, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public void After(TimeSpan delay, Action action)
    {
        lock (gate)
            events.Enqueue(action, (Now + delay, scheduled++));
    }

    /// <summary>
    /// Runs the simulation on the calling thread, until a condition holds or the time is up.
    /// </summary>
    public void RunUntil(Func<bool> isDone, TimeSpan limit)
    {
        while (!isDone() && Now < limit)
            Next()?.Invoke();
    }

    /// <summary>Forgets what was still to happen, which frees the actors that it refers to.</summary>
    public void Clear()
    {
        lock (gate)
        {
            ready.Clear();
            events.Clear();
        }
    }

    private Action? Next()
    {
        lock (gate)
        {
            while (ready.Count == 0 && runningElsewhere > 0)
                Monitor.Wait(gate);
            if (ready.TryDequeue(out Action? action))
                return action;

            // Akka continues a few of its tasks on the thread pool. If one is late, so might it really be.
            if (ThreadPool.PendingWorkItemCount > 0 || !events.TryDequeue(out action, out var when))
                return () => Thread.Yield();

            Volatile.Write(ref ticks, Math.Max(ticks, when.Due.Ticks));
            return action;
        }
    }
}
