using Akka.Actor;
using Dft.Actors.Protocol;

namespace Dft.Actors.Nodes;

/// <summary>A request from a node's foreman to an entity on the same node. Entities are per point; the wire is per block.</summary>
internal abstract record EntityRequest(WorkTag Tag, int Slot, string Shard, string Entity, CancellationToken Obsolete) : INoSerializationVerificationNeeded;

/// <summary>An entity's calculation, finished in one way or another.</summary>
internal sealed record EntityReply<TRequest, TResult>(TRequest Request, Task<TResult> Outcome) : INoSerializationVerificationNeeded;

/// <summary>A sharded actor whose answer is a pure function of its request. Its only state is that answer, kept in case it is asked again.</summary>
internal abstract class Entity<TRequest, TResult> : UntypedActor
    where TRequest : EntityRequest
{
    private ((WorkTag Tag, int Slot) Question, Task<TResult> Outcome)? last;

    /// <summary>Starts the calculation off the actor's thread.</summary>
    protected abstract Task<TResult> Calculate(TRequest request, IActorRef asker);

    protected override void OnReceive(object message)
    {
        if (message is not TRequest request)
        {
            Unhandled(message);
            return;
        }

        var asker = Sender;
        if (last is null || last.Value.Question != (request.Tag, request.Slot) || last.Value.Outcome.IsCanceled) last = ((request.Tag, request.Slot), Calculate(request, asker));
        last.Value.Outcome.ContinueWith(
            outcome => asker.Tell(new EntityReply<TRequest, TResult>(request, outcome), ActorRefs.NoSender),
            CancellationToken.None, TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);
    }
}
