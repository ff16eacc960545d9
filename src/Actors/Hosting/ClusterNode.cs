using System.Net.Sockets;
using Akka;
using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Dft.Actors.Coordination;
using Dft.Actors.Protocol;
using Dft.Actors.Workers;

namespace Dft.Actors.Hosting;

/// <summary>
/// One actor system, with its shard regions and its <see cref="NodeManager"/>. A process starts a new one
/// each time that it joins or founds a cluster, because one that a cluster has removed can never come back.
/// </summary>
internal sealed class ClusterNode : IAsyncDisposable
{
    /// <summary>On every member, the actor that passes messages to the <see cref="Coordinator"/>.</summary>
    public const string CoordinatorProxyPath = $"/user/{CoordinatorProxyName}";

    private const string CoordinatorProxyName = "coordinator-proxy";
    private const string SingletonManagerName = "coordinator";

    // The roles that node.conf names.
    private const string CoordinatorRole = "coordinator";
    private const string VoterRole = "voter";

    private static readonly Lazy<Config> CommonConfig = new(ReadCommonConfig);

    private ClusterNode(ActorSystem system) => System = system;

    public ActorSystem System { get; }

    /// <summary>Joins a cluster or founds one, and computes for it.</summary>
    public static ClusterNode Start(TransportSettings transport, NodeSetup setup)
    {
        string[] roles =
        [
            .. setup.Coordinator is null ? [] : (string[])[CoordinatorRole],
            .. setup.Membership.Registration.IsVoter ? (string[])[VoterRole] : [],
        ];
        ActorSystem system = StartSystem(transport, $"akka.cluster.roles = [{string.Join(", ", roles)}]");
        Cluster cluster = Cluster.Get(system);
        cluster.Join(setup.Seed ?? cluster.SelfAddress);

        var proxySettings = ClusterSingletonProxySettings.Create(system);
        Props proxy = ClusterSingletonProxy.Props($"/user/{SingletonManagerName}", proxySettings);
        IActorRef coordinator = system.ActorOf(proxy, CoordinatorProxyName);

        var (compute, membership) = setup;
        var manager = system.ActorOf(
            Props.Create(() => new NodeManager(compute, coordinator, membership)),
            "node-manager"
        );
        ShardRegions.Start(
            system,
            new EntityHost(NodeName.Of(cluster.SelfAddress), manager, compute),
            coordinator
        );
        if (setup.Copy is { } copy)
            system.ActorOf(
                Props.Create(() => new CheckpointReceiver(copy, coordinator, membership)),
                "checkpoint-receiver"
            );

        if (setup.Coordinator is { } candidate)
        {
            Props singleton = Props.Create(() => new Coordinator(candidate));
            var settings = ClusterSingletonManagerSettings.Create(system).WithRole(CoordinatorRole);
            system.ActorOf(
                ClusterSingletonManager.Props(singleton, PoisonPill.Instance, settings),
                SingletonManagerName
            );
        }

        return new ClusterNode(system);
    }

    /// <summary>Starts a node that can send messages to a cluster without being a member of it.</summary>
    public static ClusterNode StartClient(TransportSettings transport) =>
        new(StartSystem(transport, "akka.actor.provider = remote"));

    /// <summary>Leaves the cluster in good order, which hands the singleton over to the standby.</summary>
    public Task HandOver()
    {
        Cluster cluster = Cluster.Get(System);
        cluster.Leave(cluster.SelfAddress);
        return System.WhenTerminated;
    }

    /// <summary>This stops the node's manager, so the coordinator takes its orders back at once.</summary>
    public async ValueTask DisposeAsync() => await System.Terminate();

    private static ActorSystem StartSystem(TransportSettings transport, string roleHocon)
    {
        Config config = transport
            .Config.WithFallback(ConfigurationFactory.ParseString(roleHocon))
            .WithFallback(CommonConfig.Value);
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
        return ConfigurationFactory
            .ParseString(reader.ReadToEnd())
            .WithFallback(ClusterSharding.DefaultConfig())
            .WithFallback(ClusterSingleton.DefaultConfig());
    }

    /// <summary>
    /// Akka shuts a node down when a handshake that it began fails, which would let one faulty worker end the
    /// coordinator. A task that fails in the first phase stops that shutdown, because node.conf turns off
    /// the phase's recovery. Only the shutdown of a <see cref="HandOver"/> goes ahead.
    /// </summary>
    private static void BlockCoordinatedShutdown(ActorSystem system)
    {
        CoordinatedShutdown shutdown = CoordinatedShutdown.Get(system);
        Task<Done> FailUnlessLeaving() =>
            shutdown.ShutdownReason is CoordinatedShutdown.ClusterLeavingReason
                ? Task.FromResult(Done.Instance)
                : Task.FromException<Done>(new OperationCanceledException());

        shutdown.AddTask(CoordinatedShutdown.PhaseBeforeServiceUnbind, "block-shutdown", FailUnlessLeaving);
    }
}
