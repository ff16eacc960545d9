using Akka.Actor;
using Dft.Actors.Protocol;

namespace Dft.Actors.Coordination;

/// <summary>A node that has been admitted to a run.</summary>
/// <param name="Manager">Its <see cref="Workers.NodeManager"/>.</param>
/// <param name="Latest">Its latest heartbeat.</param>
/// <param name="HeardAt">When that came.</param>
internal sealed record AdmittedNode(IActorRef Manager, Heartbeat Latest, TimeSpan HeardAt)
{
    public bool IsLocal => Manager.Path.Address.HasLocalScope;

    public Registration Registration => Latest.Registration;
}

/// <summary>Decides which members of the cluster may take part in a run, and counts its voters.</summary>
internal sealed class Admissions(CoordinatorSetup setup)
{
    private readonly Dictionary<string, AdmittedNode> admitted = [];

    /// <summary>When each voter that would be one too many first asked.</summary>
    private readonly Dictionary<IActorRef, TimeSpan> spareVoters = [];

    public IEnumerable<AdmittedNode> Others => admitted.Values.Where(node => !node.IsLocal);

    /// <summary>
    /// The split-brain resolver keeps the side of a partition with most of the voters that are left. A run
    /// also needs most of all those that it was given, so that two clusters are never founded side by side.
    /// </summary>
    public bool HasMajority => !setup.HasFailover || 1 + OtherVoters.Count() >= setup.Majority;

    private IEnumerable<AdmittedNode> OtherVoters => Others.Where(node => node.Registration.IsVoter);

    public AdmittedNode? Find(string node) => admitted.GetValueOrDefault(node);

    /// <summary>Why a node must go, or null if it need not.</summary>
    public Disconnect? Objection(AdmittedNode node)
    {
        Registration registration = node.Registration;
        if (registration.Build != BuildIdentity.Current)
        {
            return Refusal(
                $"it runs build {BuildIdentity.Current} of qcdft, and this is {registration.Build}; "
                    + "install the same on both"
            );
        }

        if (registration.StandbyJob is not null && registration.StandbyJob != setup.Journal?.JobId)
            return Refusal("it runs another job than this standby was given");

        if (registration.IsVoter && !node.IsLocal && !setup.HasFailover)
            return new Disconnect(DisconnectCause.NoVote);

        // A voter that has been restarted waits until its former self is removed.
        bool allOthersLive =
            spareVoters.TryGetValue(node.Manager, out TimeSpan since)
            && OtherVoters.All(voter => voter.HeardAt > since + Timeouts.Delivery);
        return allOthersLive && IsSpareVoter(node)
            ? Refusal($"the run has its {setup.Voters} voters already")
            : null;
    }

    /// <summary>Admits a node, or notes its heartbeat if it is admitted. False if it has to wait.</summary>
    public bool TryAdmit(AdmittedNode node)
    {
        if (IsSpareVoter(node))
        {
            spareVoters.TryAdd(node.Manager, node.HeardAt);
            return false;
        }

        if (Find(node.Latest.Node) is { } known && !known.Manager.Equals(node.Manager))
            return false;

        admitted[node.Latest.Node] = node;
        return true;
    }

    /// <summary>The name of the node whose manager has stopped, or null if it was never admitted.</summary>
    public string? Remove(IActorRef manager)
    {
        spareVoters.Remove(manager);
        string? name = admitted.FirstOrDefault(node => node.Value.Manager.Equals(manager)).Key;
        if (name is not null)
            admitted.Remove(name);
        return name;
    }

    private static Disconnect Refusal(string reason) => new(DisconnectCause.Refused, reason);

    private bool IsSpareVoter(AdmittedNode node) =>
        node.Registration.IsVoter
        && !node.IsLocal
        && Find(node.Latest.Node) is null
        && 1 + OtherVoters.Count() >= setup.Voters;
}
