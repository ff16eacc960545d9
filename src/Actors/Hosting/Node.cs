using Akka;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Cluster;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Dft.Actors.Coordination;
using Dft.Actors.Nodes;

namespace Dft.Actors.Hosting;

/// <summary>One life of a process in a cluster: its actor system, its shard regions and its foreman.</summary>
internal sealed class Node : IAsyncDisposable
{
    public const string CoordinatorPath = "/user/coordinator";

    private IActorRef? foreman;

    private Node(ActorSystem system) => System = system;

    public ActorSystem System { get; }

    /// <summary>Founds a cluster, and runs an assignment on it as its singleton.</summary>
    public static Node Found((Config, ActorSystemSetup) transport, Assignment assignment, ComputeService workbench)
    {
        var node = Start(transport, "akka.cluster.roles = [coordinator]");
        var system = node.System;
        Cluster.Get(system).Join(Cluster.Get(system).SelfAddress);
        system.ActorOf(ClusterSingletonManager.Props(Props.Create(() => new Coordinator(assignment)), PoisonPill.Instance, ClusterSingletonManagerSettings.Create(system)), "coordinator");
        node.Employ(workbench, new CoordinatorLink(voter: false, null));
        return node;
    }

    public static Node Join((Config, ActorSystemSetup) transport, Address coordinator, ComputeService workbench, CoordinatorLink liaison)
    {
        var node = Start(transport, "");
        Cluster.Get(node.System).Join(coordinator);
        node.Employ(workbench, liaison);
        return node;
    }

    /// <summary>A node that can send messages to a cluster without being a member of it.</summary>
    public static Node Outside((Config, ActorSystemSetup) transport) => Start(transport, "akka.actor.provider = remote");

    /// <summary>Hands the node's orders back, so that the run need not wait to notice that it has gone.</summary>
    public void Leave() => foreman?.Tell(new NodeManager.Resign());

    public async ValueTask DisposeAsync() => await System.Terminate();

    private static Node Start((Config Settings, ActorSystemSetup Setup) transport, string role)
    {
        using var shared = new StreamReader(typeof(Node).Assembly.GetManifestResourceStream("node.conf")!);
        var settings = transport.Settings.WithFallback(ConfigurationFactory.ParseString(role)).WithFallback(ConfigurationFactory.ParseString(shared.ReadToEnd()))
            .WithFallback(ClusterSharding.DefaultConfig()).WithFallback(ClusterSingleton.DefaultConfig());
        ActorSystem system;
        try
        {
            system = ActorSystem.Create(Network.SystemName, transport.Setup.And(BootstrapSetup.Create().WithConfig(settings)));
        }
        catch (Exception error) when (error.GetBaseException().GetBaseException() is global::System.Net.Sockets.SocketException cause)
        {
            var tcp = settings.GetConfig("akka.remote.dot-netty.tcp");
            throw new ClusterException($"cannot listen on {tcp.GetString("public-hostname")}:{tcp.GetInt("port")}: {cause.Message}; name a free port and an address of this machine");
        }

        // Akka shuts a node down when a handshake that it began fails, which would let one sick worker end the coordinator.
        CoordinatedShutdown.Get(system).AddTask(CoordinatedShutdown.PhaseBeforeServiceUnbind, "stay", () => Task.FromException<Done>(new OperationCanceledException()));
        return new(system);
    }

    private void Employ(ComputeService workbench, CoordinatorLink liaison)
    {
        var coordinator = System.ActorOf(ClusterSingletonProxy.Props(CoordinatorPath, ClusterSingletonProxySettings.Create(System)), "coordinator-proxy");
        var (self, shards) = (Cluster.Get(System).SelfUniqueAddress, Shards.Start(System, workbench));
        string name = $"{self.Address.Host}:{self.Address.Port}:{self.Uid:x8}";
        foreman = System.ActorOf(Props.Create(() => new NodeManager(name, workbench.Threads, shards, coordinator, liaison)), "foreman");
    }
}
