using Akka.Actor;
using Dft.Actors.Protocol;
using Dft.Numerics.Mechanics;

namespace Dft.Actors.Workers;

/// <summary>Owns one element's unit-cell calculation.</summary>
internal sealed class ElementEntity(ComputeService compute) : Entity<ElementRequest, ElementSolution>
{
    protected override Task<ElementSolution> Calculate(ElementRequest request, IActorRef replyTo)
    {
        void ReportIteration(int iteration, double residual) =>
            replyTo.Tell(new ElementProgress(request.Tag, iteration, residual), ActorRefs.NoSender);

        return compute.Solve(request.Order.Problem, ReportIteration, request.Cancellation);
    }
}
