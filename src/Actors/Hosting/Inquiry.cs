using Akka.Actor;
using Dft.Actors.Protocol;

namespace Dft.Actors.Hosting;

/// <summary>Asks a run's coordinator how it is getting on, without joining its cluster.</summary>
internal static class Inquiry
{
    public static async Task<RunStatus> Ask(Network network, CancellationToken interrupted)
    {
        string obstacle = "";
        foreach (var coordinator in network.Coordinators)
        {
            obstacle = $"nothing answers at {coordinator}";
            if (await network.Reach(coordinator, interrupted) is not { } local) continue;
            await using var node = Node.Outside(network.Transport(local));
            try
            {
                return await node.System.ActorSelection($"{network.AddressOf(coordinator)}{Node.CoordinatorPath}/singleton").Ask<RunStatus>(new StatusRequest(), Member.Patience, interrupted);
            }
            catch (AskTimeoutException)
            {
                throw new ClusterException($"{coordinator} answers, and gave no status; it must be a qcdft run with the same credentials, or none");
            }
        }

        throw new ClusterException(obstacle);
    }
}
