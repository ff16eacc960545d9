using System.Net;
using Akka.Actor;
using Dft.Actors.Protocol;

namespace Dft.Actors.Hosting;

/// <summary>Asks a run's coordinator for its status, without joining its cluster.</summary>
internal static class StatusClient
{
    /// <summary>Asks the first of the network's coordinators that accepts a connection.</summary>
    public static async Task<RunStatus> GetStatus(Network network, CancellationToken interrupted)
    {
        string failure = "";
        foreach (IPEndPoint coordinator in network.Coordinators)
        {
            IPEndPoint? local = await network.TryReach(coordinator, interrupted);
            if (local is not null)
                return await Ask(network, coordinator, local, interrupted);
            failure = $"nothing answers at {coordinator}";
        }

        throw new ClusterException(failure);
    }

    private static async Task<RunStatus> Ask(
        Network network,
        IPEndPoint coordinator,
        IPEndPoint local,
        CancellationToken interrupted
    )
    {
        await using var node = ClusterNode.StartClient(network.Transport(local));
        string path = $"{network.AddressOf(coordinator)}{ClusterNode.CoordinatorProxyPath}";
        try
        {
            ActorSelection actor = node.System.ActorSelection(path);
            return await actor.Ask<RunStatus>(new StatusRequest(), Timeouts.Admission, interrupted);
        }
        catch (AskTimeoutException)
        {
            throw new ClusterException(
                $"{coordinator} answers, and gave no status; "
                    + "it must be a qcdft run with the same credentials, or none"
            );
        }
    }
}
