using Dft.Actors.Checkpoints;
using Dft.Actors.Protocol;

namespace Dft.Actors.Coordination;

/// <summary>
/// Decides which nodes may join a coordinator, and whether it has the majority that it needs to go on.
/// A vote is a lease: it echoes a timestamp of the coordinator's own clock, and expires
/// <see cref="Timeouts.VoteLease"/> after that. A voter waits for longer than the lease before it turns to
/// the other coordinator. So two coordinators never count the same voter at once, and never both have a
/// majority.
/// </summary>
/// <param name="journal">The run's journal, which a standby is sent.</param>
/// <param name="voters">The number of processes that vote, this coordinator included.</param>
internal sealed class VoterRegistry(Journal journal, int voters)
{
    /// <summary>With fewer voters than this, no standby takes over and no coordinator steps down.</summary>
    public const int FewestVotersForFailover = 3;

    /// <summary>A standby is sent about this many bytes of the journal for each heartbeat.</summary>
    private const int JournalBytesPerAck = 500_000;

    /// <summary>When each voter's lease began.</summary>
    private readonly Dictionary<string, TimeSpan> leaseStarts = [];

    private bool CountsVotes => voters >= FewestVotersForFailover;

    /// <summary>The least number of votes that is more than half.</summary>
    public static int Majority(int voters) => voters / 2 + 1;

    /// <summary>The coordinator votes for itself.</summary>
    public bool HasMajority(TimeSpan now) =>
        !CountsVotes || 1 + ActiveVoters(now).Count() >= Majority(voters);

    /// <summary>
    /// Counts a heartbeat's vote, and returns the reply: a <see cref="HeartbeatAck"/>, or a
    /// <see cref="Disconnect"/> with the reason.
    /// </summary>
    public IMessage Admit(Heartbeat heartbeat, TimeSpan now)
    {
        if (ReasonToRefuse(heartbeat, now) is { } reason)
            return new Disconnect(reason);

        Registration registration = heartbeat.Registration;
        if (CountsVotes && registration.Vote is { } timestamp && timestamp >= 0 && timestamp <= now.Ticks)
            leaseStarts[heartbeat.Node] = TimeSpan.FromTicks(timestamp);

        bool isStandby = registration.StandbyJob is not null;
        var entries = isStandby ? NextEntries(registration.JournalLength) : [];
        return new HeartbeatAck(now.Ticks, registration.JournalLength, entries);
    }

    /// <summary>Ends the lease of a node that is leaving.</summary>
    public void Remove(string node) => leaseStarts.Remove(node);

    private string? ReasonToRefuse(Heartbeat heartbeat, TimeSpan now)
    {
        Registration registration = heartbeat.Registration;
        if (registration.Build != BuildIdentity.Current)
        {
            return $"it runs build {BuildIdentity.Current} of qcdft, and this is {registration.Build}; "
                + "install the same on both";
        }

        if (registration.StandbyJob is not null && registration.StandbyJob != journal.JobId)
            return "it runs another job than this standby was given";

        if (CountsVotes && registration.Vote is not null)
        {
            int otherVoters = ActiveVoters(now).Count(node => node != heartbeat.Node);
            if (otherVoters >= voters - 1)
                return $"the run has its {voters} voters already";
        }

        return null;
    }

    /// <summary>As many entries from a position as fit one message, and always the first.</summary>
    private ImmutableArray<Wire.JournalEntry> NextEntries(int position)
    {
        var entries = ImmutableArray.CreateBuilder<Wire.JournalEntry>();
        int bytes = 0;
        foreach (Wire.JournalEntry entry in journal.Entries.Skip(position))
        {
            bytes += entry.CalculateSize();
            if (bytes > JournalBytesPerAck && entries.Count > 0)
                break;
            entries.Add(entry);
        }

        return entries.DrainToImmutable();
    }

    private IEnumerable<string> ActiveVoters(TimeSpan now) =>
        leaseStarts.Where(lease => now - lease.Value < Timeouts.VoteLease).Select(lease => lease.Key);
}
