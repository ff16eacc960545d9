using System.Net.Sockets;
using Akka;
using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Dft.Actors.Coordination;
using Dft.Actors.Workers;

namespace Dft.Actors.Hosting;

/// <summary>
/// One actor system, with its shard regions and its <see cref="NodeManager"/>. A process starts a new one
/// each time that it joins or founds a cluster.
/// </summary>
internal sealed class ClusterNode : IAsyncDisposable
{
    /// <summary>The path of the <see cref="Coordinator"/> actor, on its own node.</summary>
    public const string CoordinatorPath = $"{SingletonManagerPath}/singleton";

    private const string SingletonManagerName = "coordinator";
    private const string SingletonManagerPath = $"/user/{SingletonManagerName}";

    /// <summary>Null for a client, which computes nothing.</summary>
    private readonly IActorRef? nodeManager;

    private ClusterNode(ActorSystem system, IActorRef? nodeManager)
    {
        System = system;
        this.nodeManager = nodeManager;
    }

    public ActorSystem System { get; }

    /// <summary>Founds a cluster, with the coordinator as its singleton. The node also computes.</summary>
    public static ClusterNode StartCoordinator(
        TransportSettings transport,
        CoordinatorSetup setup,
        ComputeService compute
    )
    {
        ActorSystem system = StartSystem(transport, "akka.cluster.roles = [coordinator]");
        Cluster cluster = Cluster.Get(system);
        cluster.Join(cluster.SelfAddress);

        Props singletonManager = ClusterSingletonManager.Props(
            Props.Create(() => new Coordinator(setup)),
            PoisonPill.Instance,
            ClusterSingletonManagerSettings.Create(system)
        );
        system.ActorOf(singletonManager, SingletonManagerName);

        var link = new CoordinatorLink(isVoter: false, replica: null);
        return new ClusterNode(system, StartNodeManager(system, compute, link));
    }

    /// <summary>Joins a coordinator's cluster, and computes for it.</summary>
    public static ClusterNode StartWorker(
        TransportSettings transport,
        Address coordinator,
        ComputeService compute,
        CoordinatorLink link
    )
    {
        ActorSystem system = StartSystem(transport, roleHocon: "");
        Cluster.Get(system).Join(coordinator);
        return new ClusterNode(system, StartNodeManager(system, compute, link));
    }

    /// <summary>Starts a node that can send messages to a cluster without being a member of it.</summary>
    public static ClusterNode StartClient(TransportSettings transport)
    {
        return new ClusterNode(StartSystem(transport, "akka.actor.provider = remote"), nodeManager: null);
    }

    /// <summary>Hands the node's orders back, so that the run need not wait for it to time out.</summary>
    public void Leave() => nodeManager?.Tell(new NodeManager.Leave());

    public async ValueTask DisposeAsync() => await System.Terminate();

    private static ActorSystem StartSystem(TransportSettings transport, string roleHocon)
    {
        Config config = transport
            .Config.WithFallback(ConfigurationFactory.ParseString(roleHocon))
            .WithFallback(ReadCommonConfig())
            .WithFallback(ClusterSharding.DefaultConfig())
            .WithFallback(ClusterSingleton.DefaultConfig());
        try
        {
            var setup = transport.Setup.And(BootstrapSetup.Create().WithConfig(config));
            var system = ActorSystem.Create(Network.SystemName, setup);
            BlockCoordinatedShutdown(system);
            return system;
        }
        catch (Exception error) when (error.GetBaseException().GetBaseException() is SocketException cause)
        {
            Config tcp = config.GetConfig("akka.remote.dot-netty.tcp");
            throw new ClusterException(
                $"cannot listen on {tcp.GetString("public-hostname")}:{tcp.GetInt("port")}: {cause.Message}; "
                    + "name a free port and an address of this machine"
            );
        }
    }

    private static Config ReadCommonConfig()
    {
        Stream resource = typeof(ClusterNode).Assembly.GetManifestResourceStream("node.conf")!;
        using var reader = new StreamReader(resource);
        return ConfigurationFactory.ParseString(reader.ReadToEnd());
    }

    /// <summary>
    /// Akka shuts a node down when a handshake that it began fails, which would let one faulty worker end the
    /// coordinator. A task that fails in the first phase stops that shutdown, because node.conf turns off
    /// the phase's recovery.
    /// </summary>
    private static void BlockCoordinatedShutdown(ActorSystem system)
    {
        static Task<Done> Fail() => Task.FromException<Done>(new OperationCanceledException());

        CoordinatedShutdown shutdown = CoordinatedShutdown.Get(system);
        shutdown.AddTask(CoordinatedShutdown.PhaseBeforeServiceUnbind, "block-shutdown", Fail);
    }

    private static IActorRef StartNodeManager(
        ActorSystem system,
        ComputeService compute,
        CoordinatorLink link
    )
    {
        var proxySettings = ClusterSingletonProxySettings.Create(system);
        Props proxy = ClusterSingletonProxy.Props(SingletonManagerPath, proxySettings);
        IActorRef coordinator = system.ActorOf(proxy, "coordinator-proxy");
        var regions = ShardRegions.Start(system, compute);

        // The actor system's unique number tells this node from an earlier one at the same address.
        UniqueAddress self = Cluster.Get(system).SelfUniqueAddress;
        string name = $"{self.Address.Host}:{self.Address.Port}:{self.Uid:x8}";
        var manager = Props.Create(() => new NodeManager(name, compute.Threads, regions, coordinator, link));
        return system.ActorOf(manager, "node-manager");
    }
}
