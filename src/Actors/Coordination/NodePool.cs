using Dft.Actors.Protocol;

namespace Dft.Actors.Coordination;

/// <summary>
/// The nodes of a run, and which of them may try which task. A node gets no task that it lacks the memory
/// for. A task that fails goes to the nodes that have tried it least. A node is barred if its failures prove
/// to be its own, that is, if others succeed with the same tasks.
/// </summary>
/// <param name="channel">Carries the news.</param>
/// <param name="patience">How long after a task's failure a node that has failed it may try again.</param>
internal sealed class NodePool(IDispatchChannel channel, TimeSpan patience)
{
    /// <summary>A failure may be a passing one, so each node gets a second try.</summary>
    private const int MostTries = 2;

    private const double BytesPerGigabyte = 1e9;

    private readonly SortedDictionary<string, NodeState> nodes = new(StringComparer.Ordinal);

    public IReadOnlyCollection<NodeState> All => nodes.Values;

    /// <summary>Those that get work. A barred node that has stayed is better than none.</summary>
    public IReadOnlyList<NodeState> Computing { get; private set; } = [];

    public NodeState? Find(string name) => nodes.GetValueOrDefault(name);

    public void Add(NodeState node)
    {
        nodes.Add(node.Name, node);
        ChooseComputing();
    }

    public void Remove(NodeState node)
    {
        nodes.Remove(node.Name);
        ChooseComputing();
    }

    /// <summary>
    /// Each computing node's speed. A thread that has not been measured is taken to be average.
    /// </summary>
    public IReadOnlyDictionary<string, double> Speeds()
    {
        double average = Computing
            .Select(node => node.ThreadSpeed)
            .Where(speed => speed > 0)
            .DefaultIfEmpty(1)
            .Average();
        return Computing.ToDictionary(
            node => node.Name,
            node => node.Threads * (node.ThreadSpeed > 0 ? node.ThreadSpeed : average)
        );
    }

    public bool MayTry(NodeState node, OpenBatch batch, int task, TimeSpan now)
    {
        if (!node.CanHoldNow(batch.Work, task))
            return false;

        int tries = batch.TriesOn(node.Name, task);
        if (tries == 0)
            return true;

        bool HasTriedLess(NodeState other) => !other.IsSilent(now) && batch.TriesOn(other.Name, task) < tries;
        bool hasWaited = now - batch.Failures[task][^1].At >= patience;
        return tries < MostTries && hasWaited && !AbleTo(batch, task).Any(HasTriedLess);
    }

    /// <summary>The failure of a task that no node may try again, if a batch has one.</summary>
    public WorkFailedException? FailureEverywhere(OpenBatch batch)
    {
        foreach (var (task, failures) in batch.Failures)
        {
            NodeState[] able = [.. AbleTo(batch, task)];
            if (able.Length == 0 || able.Any(node => batch.TriesOn(node.Name, task) < MostTries))
                continue;

            var causes = failures.Select(failure => $"node {failure.Node}: {failure.Reason}").Distinct();
            return new WorkFailedException(
                $"{batch.Work.TaskInWords} failed on every node that could try it "
                    + $"({string.Join("; ", causes)})"
            );
        }

        return null;
    }

    public void RecordFailure(NodeState node, OpenBatch batch, WorkFailed failure, TimeSpan now)
    {
        batch.Failures.TryAdd(failure.Tag.Task, []);
        batch.Failures[failure.Tag.Task].Add(new FailedAttempt(node.Name, failure.Reason, now));
        if (failure.Reason != node.LastFailure)
        {
            string consequence = Computing.Count > 1 ? "it goes to another node" : "it will be tried again";
            channel.Notify(
                $"{batch.Work.TaskInWords} failed on node {node.Name} ({failure.Reason}); {consequence}"
            );
        }

        node.LastFailure = failure.Reason;
    }

    /// <summary>A task has succeeded on a node, so its failures on any others were their own.</summary>
    public void BlameOthersThan(NodeState successful, IEnumerable<FailedAttempt> failures)
    {
        foreach (FailedAttempt failure in failures.DistinctBy(failure => failure.Node))
        {
            if (failure.Node == successful.Name || Find(failure.Node)?.CountFault() != true)
                continue;

            ChooseComputing();
            channel.Bar(
                failure.Node,
                $"{NodeState.FaultsToBar} tasks failed on it and not elsewhere ({failure.Reason})"
            );
        }
    }

    /// <summary>Tells both sides, once, if a node lacks the memory for some of a batch.</summary>
    public void TellOfTooLittleMemory(Batch batch)
    {
        foreach (NodeState node in Computing.Where(node => !node.WasToldOfMemory))
        {
            var tooLarge = Enumerable.Range(0, batch.TaskCount).Where(task => !node.CanHold(batch, task));
            double needed = tooLarge.Select(task => batch.BytesFor(task, node.Threads)).FirstOrDefault();
            if (needed == 0)
                continue;

            string shortfall =
                $"has {node.Resources.MemoryBytes / BytesPerGigabyte:G2} GB of memory, "
                + $"and {batch.TaskInWords} needs {needed / BytesPerGigabyte:G2} GB; "
                + "such work waits for a node that has enough";
            node.WasToldOfMemory = true;
            channel.Notify($"node {node.Name} {shortfall}");
            channel.Tell(node.Name, new NodeNotice($"this node {shortfall}"));
        }
    }

    private IEnumerable<NodeState> AbleTo(OpenBatch batch, int task) =>
        Computing.Where(node => node.CanHold(batch.Work, task));

    private void ChooseComputing()
    {
        NodeState[] withThreads = [.. All.Where(node => node.Threads > 0)];
        NodeState[] trusted = [.. withThreads.Where(node => !node.IsBarred)];
        Computing = trusted.Length > 0 ? trusted : withThreads;
    }
}
