using Akka.Actor;
using Dft.Actors.Checkpoints;
using Dft.Actors.Protocol;

namespace Dft.Actors.Workers;

/// <summary>Keeps a standby's copy of the checkpoint up to date. It asks for one piece at a time.</summary>
internal sealed class CheckpointReceiver : ReceiveActor, IWithTimers
{
    private const string NextRequest = "next request";

    private readonly JournalCopy copy;
    private readonly IActorRef coordinator;
    private readonly Membership membership;

    public CheckpointReceiver(JournalCopy copy, IActorRef coordinator, Membership membership)
    {
        this.copy = copy;
        this.coordinator = coordinator;
        this.membership = membership;
        Receive<RequestDue>(_ => Request());
        Receive<CheckpointPiece>(OnPiece);
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => RequestAfter(Timeouts.HeartbeatInterval);

    private void RequestAfter(TimeSpan delay) =>
        Timers.StartSingleTimer(NextRequest, new RequestDue(), delay);

    private void Request()
    {
        if (!membership.WasAdmitted)
        {
            RequestAfter(Timeouts.HeartbeatInterval);
            return;
        }

        coordinator.Tell(copy.NextRequest());
        RequestAfter(Timeouts.Delivery);
    }

    private void OnPiece(CheckpointPiece piece)
    {
        try
        {
            if (copy.Store(piece))
                Request();
            else
                RequestAfter(Timeouts.HeartbeatInterval);
        }
        catch (IOException error)
        {
            membership.Fail(error);
            Context.Stop(Self);
        }
    }

    private sealed record RequestDue : INoSerializationVerificationNeeded;
}
