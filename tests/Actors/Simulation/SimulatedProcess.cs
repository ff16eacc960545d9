using System.Collections.Concurrent;

namespace Dft.Tests.Actors.Simulation;

/// <summary>
/// One run of the program on a simulated machine. All its actors, timers and loops go through this object, so
/// it can be paused as by SIGSTOP, and killed between any two of their steps.
/// </summary>
internal sealed class SimulatedProcess : IDisposable
{
    /// <summary>Akka builds its parts from their names, so they find their process by its number.</summary>
    private static readonly ConcurrentDictionary<long, SimulatedProcess> ById = [];

    private static long lastId;

    private readonly Lock gate = new();
    private readonly List<Action> held = [];
    private int pauses;

    public SimulatedProcess(VirtualTime time, SimulatedWire wire, string host)
    {
        Time = time;
        Wire = wire;
        Host = host;
        Clock = new ProcessClock(this);
        Threads = new ProcessThreads(this);
        ById[Id] = this;
    }

    public long Id { get; } = Interlocked.Increment(ref lastId);

    public VirtualTime Time { get; }

    public SimulatedWire Wire { get; }

    public string Host { get; }

    public TimeProvider Clock { get; }

    /// <summary>Stands for the threads that its workflow runs on.</summary>
    public TaskScheduler Threads { get; }

    public bool IsDead { get; private set; }

    public static SimulatedProcess WithId(long id) => ById[id];

    /// <summary>Runs a step of an actor or of a workflow.</summary>
    public void Run(Action step) => Time.Post(() => WhenAwake(step));

    public void After(TimeSpan delay, Action step) => Time.After(delay, () => WhenAwake(step));

    /// <summary>Starts the code that hosts the actor systems. It blocks while each one starts.</summary>
    public void RunMain(Func<Task> main) => new MainContext(this).Post(_ => main(), state: null);

    public void PauseFor(TimeSpan duration)
    {
        lock (gate)
            pauses++;
        Time.After(duration, Resume);
    }

    /// <summary>Nothing of it runs again, not even to shut down.</summary>
    public void Dispose()
    {
        IsDead = true;
        ById.TryRemove(Id, out _);
    }

    private void Resume()
    {
        lock (gate)
        {
            if (--pauses > 0)
                return;
            held.ForEach(Run);
            held.Clear();
        }
    }

    private void WhenAwake(Action step)
    {
        lock (gate)
        {
            if (pauses > 0)
                held.Add(step);
            if (pauses > 0 || IsDead)
                return;
        }

        step();
    }

    private sealed class MainContext(SimulatedProcess process) : SynchronizationContext
    {
        public override void Post(SendOrPostCallback d, object? state)
        {
            void Continue()
            {
                SetSynchronizationContext(this);
                d(state);
            }

            process.Run(() => process.Time.PostBlocking(Continue));
        }
    }

    private sealed class ProcessThreads(SimulatedProcess process) : TaskScheduler
    {
        protected override void QueueTask(Task task) => process.Run(() => TryExecuteTask(task));

        protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => false;

        protected override IEnumerable<Task> GetScheduledTasks() => [];
    }

    private sealed class ProcessClock(SimulatedProcess process) : TimeProvider
    {
        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => process.Time.Now.Ticks;

        public override ITimer CreateTimer(
            TimerCallback callback,
            object? state,
            TimeSpan dueTime,
            TimeSpan period
        )
        {
            var timer = new SingleTimer(() => callback(state));
            process.After(dueTime, timer.Fire);
            return timer;
        }
    }

    /// <summary>As much of a timer as a delay needs.</summary>
    private sealed class SingleTimer(Action callback) : ITimer
    {
        private volatile bool isDisposed;

        public void Fire()
        {
            if (!isDisposed)
                callback();
        }

        public bool Change(TimeSpan dueTime, TimeSpan period) => throw new NotSupportedException();

        public void Dispose() => isDisposed = true;

        public ValueTask DisposeAsync()
        {
            Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
