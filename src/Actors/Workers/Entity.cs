using Akka.Actor;
using Dft.Actors.Protocol;

namespace Dft.Actors.Workers;

/// <summary>
/// A sharded actor whose result is a pure function of its request. Its only state is its latest calculation,
/// which it keeps in case the request is repeated.
/// </summary>
internal abstract class Entity<TRequest, TResult> : UntypedActor
    where TRequest : EntityRequest
{
    private CachedCalculation? latest;

    /// <summary>Starts the calculation, off the actor's thread.</summary>
    protected abstract Task<TResult> Calculate(TRequest request, IActorRef replyTo);

    protected override void OnReceive(object message)
    {
        if (message is not TRequest request)
        {
            Unhandled(message);
            return;
        }

        IActorRef replyTo = Sender;
        if (latest is null || !latest.Answers(request))
            latest = new CachedCalculation(request.Tag, request.IndexInOrder, Calculate(request, replyTo));

        latest.Calculation.ContinueWith(
            calculation => replyTo.Tell(new EntityReply<TResult>(request, calculation), ActorRefs.NoSender),
            CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default
        );
    }

    private sealed record CachedCalculation(WorkTag Tag, int IndexInOrder, Task<TResult> Calculation)
    {
        public bool Answers(TRequest request) =>
            Tag == request.Tag && IndexInOrder == request.IndexInOrder && !Calculation.IsCanceled;
    }
}
