using Dft.Actors.Protocol;

namespace Dft.Actors.Coordination;

/// <summary>What the <see cref="Dispatcher"/> knows of one node.</summary>
internal sealed class NodeAccount(string name, int vectorBits)
{
    /// <summary>The weight of the past in the speed, for each block answered.</summary>
    private const double Memory = 0.98;

    private double pointSteps;
    private double seconds;

    public string Name => name;

    public int VectorBits => vectorBits;

    public int Threads { get; set; }

    public TimeSpan LastHeard { get; set; }

    /// <summary>The tasks of this batch that are placed on the node, and not yet sent.</summary>
    public LinkedList<int> Queue { get; } = [];

    /// <summary>Those that were sent, and when.</summary>
    public Dictionary<int, TimeSpan> Held { get; } = [];

    /// <summary>The bricks of this batch that were sent.</summary>
    public HashSet<int> Bricks { get; } = [];

    /// <summary>The shards that those tasks were in.</summary>
    public HashSet<int> Shards { get; } = [];

    public int OrdersAnswered { get; private set; }

    /// <summary>Grid-point updates a second, over all its threads; zero until measured.</summary>
    public double Speed => seconds > 0 ? Threads * pointSteps / seconds : 0;

    public void Credit(Answer answer)
    {
        OrdersAnswered++;
        if (answer is BlockDone done) (pointSteps, seconds) = (Memory * pointSteps + done.PointSteps, Memory * seconds + done.Seconds);
    }

    public void Reset()
    {
        Queue.Clear();
        Held.Clear();
        Bricks.Clear();
        Shards.Clear();
    }
}
