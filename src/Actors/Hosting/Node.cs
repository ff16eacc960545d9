using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Dft.Actors.Coordination;
using Dft.Actors.Nodes;

namespace Dft.Actors.Hosting;

/// <summary>One process's member of the cluster: its actor system, its shard regions and its foreman.</summary>
internal sealed class Node : IAsyncDisposable
{
    private const string SystemName = "qcdft";

    private readonly ActorSystem system;

    private Node(ActorSystem system) => this.system = system;

    /// <summary>Founds a cluster, and runs an assignment on it as its singleton.</summary>
    public static Node Found(Assignment assignment, Workbench workbench, Config transport)
    {
        var node = Start(ConfigurationFactory.ParseString("akka.cluster.roles = [coordinator]").WithFallback(transport));
        var system = node.system;
        Cluster.Get(system).Join(Cluster.Get(system).SelfAddress);
        system.ActorOf(ClusterSingletonManager.Props(Props.Create(() => new Coordinator(assignment)), PoisonPill.Instance, ClusterSingletonManagerSettings.Create(system)), "coordinator");
        node.Employ(workbench);
        return node;
    }

    public async ValueTask DisposeAsync() => await system.Terminate();

    private static Node Start(Config settings)
    {
        using var shared = new StreamReader(typeof(Node).Assembly.GetManifestResourceStream("node.conf")!);
        return new(ActorSystem.Create(SystemName, settings.WithFallback(ConfigurationFactory.ParseString(shared.ReadToEnd()))
            .WithFallback(ClusterSharding.DefaultConfig()).WithFallback(ClusterSingleton.DefaultConfig())));
    }

    private void Employ(Workbench workbench)
    {
        var coordinator = system.ActorOf(ClusterSingletonProxy.Props("/user/coordinator", ClusterSingletonProxySettings.Create(system)), "coordinator-proxy");
        var (self, shards) = (Cluster.Get(system).SelfUniqueAddress, Shards.Start(system, workbench));
        string name = $"{self.Address.Host}:{self.Address.Port}:{self.Uid:x8}";
        system.ActorOf(Props.Create(() => new Foreman(name, workbench.Threads, shards, coordinator)), "foreman");
    }
}
