using Dft.Actors.Protocol;

namespace Dft.Actors.Coordination;

/// <summary>
/// Where the shards of one kind of entity should be, and where they are. Each node owns a number of them in
/// proportion to its speed, and Akka moves them there. A hand-over waits for every node, so it cannot rescue
/// a straggler's tasks. For that each node hosts a spare shard, in which a second copy of any entity can run.
/// </summary>
/// <param name="run">
/// Tells this coordinator's shards from those that an earlier one left on the nodes.
/// </param>
internal sealed class ShardPlacement(long run)
{
    public const int Shards = 256;

    /// <summary>Owners change only once some node has this much more or less than its share.</summary>
    private const double ImbalanceAllowed = 0.1;

    /// <summary>Each move costs two messages for every node, so only this many start at a time.</summary>
    private const int MostMoves = 32;

    private readonly string[] names =
    [
        .. Enumerable.Range(0, Shards).Select(shard => $"{(uint)run:x8}-{shard}"),
    ];

    /// <summary>The node that each shard should be on. Null while no node computes.</summary>
    private readonly string?[] owners = new string?[Shards];

    /// <summary>The node that each shard that has been started is on. Null while it moves.</summary>
    private readonly Dictionary<int, string?> hosts = [];

    private readonly Dictionary<string, string> spareOnNode = [];
    private int sparesMade;

    public string? OwnerOf(int shard) => owners[shard];

    public int CountOn(string node) => hosts.Values.Count(host => host == node);

    /// <summary>
    /// Shares the shards among nodes by their speeds. As few as possible change their owner.
    /// </summary>
    public void Share(IReadOnlyDictionary<string, double> speeds)
    {
        Dictionary<string, int> surplus = Shares(speeds)
            .ToDictionary(share => share.Key, share => -share.Value);
        bool allHaveOwners = true;
        foreach (string? owner in owners)
        {
            if (owner is not null && surplus.TryGetValue(owner, out int count))
                surplus[owner] = count + 1;
            else
                allHaveOwners = false;
        }

        double total = speeds.Values.Sum();
        bool IsNearShare(string node) =>
            Math.Abs(surplus[node]) <= 1 + ImbalanceAllowed * Shards * speeds[node] / total;
        if (allHaveOwners && surplus.Keys.All(IsNearShare))
            return;

        for (int shard = 0; shard < Shards; shard++)
        {
            if (owners[shard] is { } owner && surplus.TryGetValue(owner, out int extra))
            {
                if (extra <= 0)
                    continue;
                surplus[owner]--;
            }

            owners[shard] = surplus.Keys.FirstOrDefault(node => surplus[node] < 0);
            if (owners[shard] is { } heir)
                surplus[heir]++;
        }
    }

    /// <summary>
    /// The name of the shard through which an order reaches a node: its own, or else the spare.
    /// </summary>
    public string Route(int shard, string node)
    {
        // A shard starts where it is first needed.
        if (hosts.TryAdd(shard, node))
            owners[shard] = node;
        if (hosts[shard] == node)
            return names[shard];

        if (!spareOnNode.TryGetValue(node, out string? spare))
            spareOnNode[node] = spare = $"{(uint)run:x8}-spare-{sparesMade++}";
        return spare;
    }

    /// <summary>Where Akka is to start a shard, or null if that does not matter.</summary>
    public string? Allocate(string name)
    {
        int shard = Array.IndexOf(names, name);
        if (shard < 0)
            return spareOnNode.FirstOrDefault(spare => spare.Value == name).Key;

        return hosts[shard] = hosts.GetValueOrDefault(shard) ?? owners[shard];
    }

    /// <summary>
    /// Takes in where Akka has the shards, and chooses those that are to move to their owners.
    /// </summary>
    /// <param name="locations">Those of the shards that are not moving already.</param>
    /// <param name="mayMove">Whether a shard can leave a node. It cannot while it has orders there.</param>
    public ImmutableArray<string> Rebalance(
        IEnumerable<ShardLocation> locations,
        Func<int, string, bool> mayMove
    )
    {
        List<string> moves = [];
        foreach (var (name, node) in locations)
        {
            int shard = Array.IndexOf(names, name);
            if (shard < 0)
                continue;

            bool movesNow =
                owners[shard] is { } owner
                && owner != node
                && moves.Count < MostMoves
                && mayMove(shard, node);
            hosts[shard] = movesNow ? null : node;
            if (movesNow)
                moves.Add(name);
        }

        return [.. moves];
    }

    /// <summary>Akka starts a lost node's shards again elsewhere.</summary>
    public void RemoveNode(string node)
    {
        spareOnNode.Remove(node);
        foreach (int shard in hosts.Keys.Where(shard => hosts[shard] == node).ToList())
            hosts[shard] = null;
    }

    /// <summary>
    /// The numbers of shards that are in proportion to the speeds, and add up to all of them.
    /// </summary>
    private static IEnumerable<KeyValuePair<string, int>> Shares(IReadOnlyDictionary<string, double> speeds)
    {
        double total = speeds.Values.Sum();
        double speedSoFar = 0;
        int shardsSoFar = 0;
        foreach (var (node, speed) in speeds)
        {
            speedSoFar += speed;
            int end = (int)Math.Round(Shards * speedSoFar / total);
            yield return KeyValuePair.Create(node, end - shardsSoFar);
            shardsSoFar = end;
        }
    }
}
