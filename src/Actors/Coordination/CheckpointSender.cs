using Akka.Actor;
using Dft.Actors.Checkpoints;
using Dft.Actors.Protocol;

namespace Dft.Actors.Coordination;

/// <summary>Reads the checkpoint for a standby, so that the coordinator never waits for the disk.</summary>
internal sealed class CheckpointSender : ReceiveActor
{
    public CheckpointSender(Journal journal)
    {
        Receive<CheckpointRequest>(request =>
        {
            if (request.Job == journal.JobId && journal.PieceFor(request) is { } piece)
                Sender.Tell(piece, ActorRefs.NoSender);
        });
    }
}
