using Akka.Actor;
using Dft.Actors.Protocol;

namespace Dft.Actors.Workers;

/// <summary>Owns one element's unit-cell calculation.</summary>
internal sealed class ElementEntity(EntityHost host) : Entity(host)
{
    protected override async Task<WorkResult> Calculate(OrderReady ready)
    {
        var order = (ElementOrder)ready.Order;
        void ReportIteration(int iteration, double residual) =>
            Host.Manager.Tell(new ElementProgress(order.Tag, iteration, residual), ActorRefs.NoSender);

        var solving = Host.Compute.Solve(order.Problem, ReportIteration, ready.Cancellation);
        return new ElementDone(order.Tag, Host.Node, await solving.ConfigureAwait(false));
    }
}
