namespace Dft.Actors.Checkpoints;

/// <summary>
/// Where in the file the entry at each address is. The entries themselves stay on the disk.
/// </summary>
internal sealed class JournalIndex
{
    private readonly Node root = new();

    /// <summary>The size of the records that are still needed.</summary>
    public long Bytes { get; private set; }

    public int Count { get; private set; }

    public Extent? Find(JournalAddress address) => NodeAt(address)?.Record;

    /// <summary>The positions within an address that hold anything, in order.</summary>
    public int[] PositionsIn(JournalAddress address) =>
        [.. NodeAt(address)?.Children.Keys ?? Enumerable.Empty<int>()];

    /// <summary>
    /// Removes what a change replaces, and notes where its own record is, if it has an entry.
    /// </summary>
    public void Replace(JournalAddress address, bool replacesLater, Extent? record)
    {
        if (NodeAt(address.Parent) is { } parent)
        {
            int[] replaced = replacesLater
                ? [.. parent.Children.Keys.Where(key => key >= address.Last)]
                : [address.Last];
            foreach (int position in replaced)
                Remove(parent, position);
        }

        if (record is { } extent)
            Add(address, extent);
    }

    /// <summary>Moves every record, in the order in which they were written.</summary>
    public void Relocate(Func<Extent, Extent> move)
    {
        foreach (Node node in root.WithRecords().OrderBy(node => node.Record!.Value.Start).ToList())
            node.Record = move(node.Record!.Value);
    }

    private Node? NodeAt(JournalAddress address)
    {
        Node? node = root;
        foreach (int position in address.Positions)
            node = node?.Children.GetValueOrDefault(position);
        return node;
    }

    private void Add(JournalAddress address, Extent record)
    {
        Node node = root;
        foreach (int position in address.Positions)
        {
            node.Children.TryAdd(position, new Node());
            node = node.Children[position];
        }

        node.Record = record;
        Bytes += record.Length;
        Count++;
    }

    private void Remove(Node parent, int position)
    {
        if (!parent.Children.Remove(position, out Node? removed))
            return;

        foreach (Node node in removed.WithRecords())
        {
            Bytes -= node.Record!.Value.Length;
            Count--;
        }
    }

    private sealed class Node
    {
        public Extent? Record { get; set; }

        public SortedDictionary<int, Node> Children { get; } = [];

        public IEnumerable<Node> WithRecords()
        {
            var below = Children.Values.SelectMany(child => child.WithRecords());
            return Record is null ? below : below.Prepend(this);
        }
    }
}
