using Akka.Actor;
using Dft.Actors.Protocol;
using Dft.Numerics.Mechanics;

namespace Dft.Actors.Nodes;

internal sealed record ElementRequest(ElementOrder Order, string Node, CancellationToken Obsolete)
    : EntityRequest(Order.Tag, 0, $"{Node}-{ElementOrder.ShardOf(Order.Element)}", $"{Order.Element}", Obsolete);

/// <summary>Owns one element's unit-cell calculation.</summary>
internal sealed class ElementEntity(ComputeService workbench) : Entity<ElementRequest, ElementSolution>
{
    protected override Task<ElementSolution> Calculate(ElementRequest request, IActorRef asker) => workbench.Solve(
        request.Order.Problem, (iteration, residual) => asker.Tell(new ElementProgress(request.Tag, iteration, residual), ActorRefs.NoSender), request.Obsolete);
}
