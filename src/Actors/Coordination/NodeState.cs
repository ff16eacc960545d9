using Dft.Actors.Protocol;

namespace Dft.Actors.Coordination;

/// <summary>An order that a node has been sent, and has not answered.</summary>
internal readonly record struct SentOrder(OpenBatch Batch, int Task, TimeSpan SentAt);

/// <summary>What the <see cref="Dispatcher"/> knows of one node.</summary>
internal sealed class NodeState(string name, Resources resources)
{
    /// <summary>A node is barred once this many tasks that failed on it have succeeded on others.</summary>
    public const int FaultsToBar = 3;

    /// <summary>One such fault is forgiven for each this many orders that it answers.</summary>
    private const int OrdersToForgive = 100;

    /// <summary>The speed is a moving average. Each new order multiplies the past's weight by this.</summary>
    private const double SpeedDecay = 0.98;

    private double recentPointSteps;
    private double recentSeconds;
    private int faults;

    public string Name => name;

    public Resources Resources => resources;

    public int Threads => resources.Threads;

    /// <summary>
    /// Whether it is the coordinator's own, for which the whole job's memory has been checked.
    /// </summary>
    public bool IsLocal { get; init; }

    /// <summary>When its latest heartbeat or result arrived.</summary>
    public TimeSpan LastSeen { get; set; }

    public Dictionary<WorkTag, SentOrder> InFlight { get; } = [];

    public bool IsBarred { get; private set; }

    /// <summary>Why it last failed, or null if it never has.</summary>
    public string? LastFailure { get; set; }

    public bool WasToldOfMemory { get; set; }

    public int OrdersAnswered { get; private set; }

    /// <summary>Grid-point updates a second on one thread. It is zero until measured.</summary>
    public double ThreadSpeed => recentSeconds > 0 ? recentPointSteps / recentSeconds : 0;

    public double BusyThreads => InFlight.Values.Sum(order => order.Batch.Work.ThreadsPerOrder);

    public bool IsSilent(TimeSpan now) => now - LastSeen > Timeouts.NodeSilence;

    /// <summary>Whether it has the memory for a task, when it does nothing else.</summary>
    public bool CanHold(Batch batch, int task) =>
        IsLocal || batch.BytesFor(task, Threads) <= resources.MemoryBytes;

    /// <summary>Whether it has the memory for a task beside its present orders.</summary>
    public bool CanHoldNow(Batch batch, int task)
    {
        double held = InFlight.Values.Sum(order => order.Batch.Work.BytesHeldBy(order.Task));
        return held == 0
            ? CanHold(batch, task)
            : held + batch.BytesFor(task, Threads) <= resources.MemoryBytes;
    }

    public void CountResult(WorkResult result)
    {
        OrdersAnswered++;
        if (OrdersAnswered % OrdersToForgive == 0)
            faults = Math.Max(0, faults - 1);

        if (result is QuadraturesDone done)
        {
            recentPointSteps = SpeedDecay * recentPointSteps + done.PointSteps;
            recentSeconds = SpeedDecay * recentSeconds + done.Seconds;
        }
    }

    /// <summary>Counts a failure that has proved to be the node's own. True if that bars it.</summary>
    public bool CountFault()
    {
        bool isBarredNow = ++faults >= FaultsToBar && !IsBarred;
        IsBarred |= isBarredNow;
        return isBarredNow;
    }
}
