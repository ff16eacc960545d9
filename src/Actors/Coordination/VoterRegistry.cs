using Dft.Actors.Checkpoints;
using Dft.Actors.Protocol;

namespace Dft.Actors.Coordination;

/// <summary>
/// Who may join a coordinator, and whether it may go on. A vote is a lease: it echoes a stamp of the coordinator's own clock, and
/// lapses a fixed time after that stamp. A voter stays for longer than that after it last heard from a coordinator, so two
/// coordinators never count the same voter at once, and never both have a majority.
/// </summary>
internal sealed class VoterRegistry(Journal journal, int voters)
{
    public static readonly TimeSpan Lease = TimeSpan.FromSeconds(6);

    /// <summary>A standby is sent about this many bytes of journal with each heartbeat.</summary>
    private const int BytesPerWelcome = 500_000;

    private readonly Dictionary<string, TimeSpan> votes = [];

    public bool HasMajority(TimeSpan now) => voters < 3 || 1 + Voting(now).Count() > voters / 2;

    /// <summary>A <see cref="Welcome"/>, or a <see cref="Dismissal"/> with the reason.</summary>
    public IMessage Admit(Offer offer, TimeSpan now)
    {
        var standing = offer.Standing;
        if (standing.Build != Build.Identity) return new Dismissal($"it runs build {Build.Identity} of qcdft, and this is {standing.Build}; install the same on both");
        if (standing.Job is not null && standing.Job != journal.Job) return new Dismissal("it runs another job than this standby was given");
        if (standing.Vote is { } stamp && voters >= 3)
        {
            if (Voting(now).Count(node => node != offer.Node) >= voters - 1) return new Dismissal($"the run has its {voters} voters already");
            if (stamp >= 0 && stamp <= now.Ticks) votes[offer.Node] = new(stamp);
        }

        int bytes = 0;
        var missing = standing.Job is null ? [] : journal.Entries.Skip(standing.Entries).TakeWhile((entry, i) => (bytes += entry.CalculateSize()) <= BytesPerWelcome || i == 0);
        return new Welcome(now.Ticks, standing.Entries, [.. missing]);
    }

    /// <summary>For a node that says that it is leaving.</summary>
    public void Withdraw(string node) => votes.Remove(node);

    private IEnumerable<string> Voting(TimeSpan now) => votes.Where(vote => now - vote.Value < Lease).Select(vote => vote.Key);
}
