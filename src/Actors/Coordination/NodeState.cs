using Dft.Actors.Protocol;

namespace Dft.Actors.Coordination;

/// <summary>What the <see cref="Dispatcher"/> knows of one node.</summary>
internal sealed class NodeState(string name, int vectorBits)
{
    /// <summary>The speed is a moving average. Each new block multiplies the past's weight by this.</summary>
    private const double SpeedDecay = 0.98;

    private double recentPointSteps;
    private double recentSeconds;

    public string Name => name;

    public int VectorBits => vectorBits;

    public int Threads { get; set; }

    /// <summary>When its latest heartbeat or result arrived.</summary>
    public TimeSpan LastSeen { get; set; }

    /// <summary>The tasks of this batch that are assigned to the node, and not yet sent.</summary>
    public LinkedList<int> Queue { get; } = [];

    /// <summary>The tasks that it has been sent and has not answered, and when each was sent.</summary>
    public Dictionary<int, TimeSpan> InFlight { get; } = [];

    /// <summary>The bricks of this batch that it has been sent.</summary>
    public HashSet<int> SentBricks { get; } = [];

    /// <summary>The shards of the tasks that it has been sent in this batch.</summary>
    public HashSet<int> Shards { get; } = [];

    public int OrdersAnswered { get; private set; }

    /// <summary>Grid-point updates a second, over all its threads. It is zero until measured.</summary>
    public double Speed => recentSeconds > 0 ? Threads * recentPointSteps / recentSeconds : 0;

    public void CountResult(WorkResult result)
    {
        OrdersAnswered++;
        if (result is BlockDone done)
        {
            recentPointSteps = SpeedDecay * recentPointSteps + done.PointSteps;
            recentSeconds = SpeedDecay * recentSeconds + done.Seconds;
        }
    }

    /// <summary>Forgets the last batch.</summary>
    public void BeginBatch()
    {
        Queue.Clear();
        InFlight.Clear();
        SentBricks.Clear();
        Shards.Clear();
    }

    public NodeStatus Status() => new(Name, Threads, VectorBits, Shards.Count, OrdersAnswered, Speed);
}
