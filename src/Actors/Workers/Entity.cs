using Akka.Actor;
using Dft.Actors.Protocol;
using Dft.Numerics;

namespace Dft.Actors.Workers;

/// <summary>
/// A sharded actor whose result is a pure function of its order, so it can stop and start again on any node.
/// Its only state is its latest result, which it keeps in case that was lost and the order comes again.
/// </summary>
internal abstract class Entity : ReceiveActor
{
    private WorkResult? latest;
    private int calculations;
    private bool isRetiring;

    protected Entity(EntityHost host)
    {
        Host = host;
        Receive<WorkOrder>(order =>
            host.Manager.Tell(order.Tag == latest?.Tag ? latest : new OrderReceived(order))
        );
        Receive<OrderReady>(OnReady);
        Receive<CalculationEnded>(OnEnded);
        Receive<Retire>(_ => OnRetire());
    }

    protected EntityHost Host { get; }

    /// <summary>Makes the calculation, on the node's compute threads.</summary>
    protected abstract Task<WorkResult> Calculate(OrderReady ready);

    private static string Describe(Exception error) =>
        error is OutOfMemoryException ? "it ran out of memory" : $"{error.GetType().Name}: {error.Message}";

    private void OnReady(OrderReady ready)
    {
        calculations++;
        Attempt(ready).PipeTo(Self, success: result => new CalculationEnded(result));
    }

    /// <summary>Null if the order was cancelled.</summary>
    private async Task<WorkResult?> Attempt(OrderReady ready)
    {
        WorkTag tag = ready.Order.Tag;
        try
        {
            return await Calculate(ready).ConfigureAwait(false);
        }
        catch (Exception) when (ready.Cancellation.IsCancellationRequested)
        {
            return null;
        }
        catch (CalculationException refusal)
        {
            return new WorkRefused(tag, Host.Node, refusal.Message);
        }
        catch (Exception error)
        {
            Serilog.Log.Error(error, "Order {Tag} failed", tag);
            return new WorkFailed(tag, Host.Node, Describe(error));
        }
    }

    private void OnEnded(CalculationEnded ended)
    {
        calculations--;
        if (ended.Result is { } result)
        {
            latest = result is WorkFailed ? null : result;
            Host.Manager.Tell(result);
        }

        if (isRetiring)
            OnRetire();
    }

    /// <summary>A calculation can last for hours without a message, so it is finished first.</summary>
    private void OnRetire()
    {
        isRetiring = true;
        if (calculations == 0)
            Context.Stop(Self);
    }

    private sealed record CalculationEnded(WorkResult? Result) : INoSerializationVerificationNeeded;
}
