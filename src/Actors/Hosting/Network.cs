using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Remote.Transport.DotNetty;

namespace Dft.Actors.Hosting;

/// <summary>How a process reaches the others.</summary>
/// <param name="Coordinators">
/// Where the run's coordinator may be: one address, or two with a standby. A coordinator lists only its peer.
/// </param>
/// <param name="Credentials">
/// The cluster's certificate and key. With them, every connection is mutual TLS. Without them, only loopback
/// addresses are allowed.
/// </param>
/// <param name="Deadline">How long to go without a coordinator before giving up.</param>
internal record Network(
    ImmutableArray<IPEndPoint> Coordinators,
    X509Certificate2? Credentials,
    TimeSpan Deadline
)
{
    /// <summary>The name of every node's actor system.</summary>
    public const string SystemName = "qcdft";

    /// <summary>As a port, this lets the operating system choose a free one.</summary>
    public const int AnyPort = 0;

    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(2);

    /// <summary>
    /// The address that a worker listens on. By default it is the one that routes to the coordinator, with
    /// any free port.
    /// </summary>
    public IPEndPoint? Bind { get; init; }

    /// <summary>A simulation has a clock of its own, as well as its own transport.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Akka's address of the node that listens at an endpoint.</summary>
    public Address AddressOf(IPEndPoint endpoint)
    {
        string protocol = Credentials is null ? "akka.tcp" : "akka.ssl.tcp";
        return new Address(protocol, SystemName, HostOf(endpoint), endpoint.Port);
    }

    /// <summary>Akka's settings for a node that listens at an endpoint.</summary>
    public virtual TransportSettings Transport(IPEndPoint local)
    {
        if (Credentials is null && !IPAddress.IsLoopback(local.Address))
            throw new ClusterException($"{local.Address} is not loopback, so it needs credentials");

        string hocon = $$"""
            akka.remote.dot-netty.tcp {
              hostname = "{{local.Address}}"
              public-hostname = "{{HostOf(local)}}"
              port = {{local.Port}}
              enable-ssl = {{(Credentials is null ? "off" : "on")}}
            }
            """;
        ActorSystemSetup setup = Credentials is null ? ActorSystemSetup.Empty : MutualTls(Credentials);
        return new TransportSettings(ConfigurationFactory.ParseString(hocon), setup);
    }

    /// <summary>
    /// Tries to connect to a coordinator. Returns the local endpoint to listen at in order to talk to it, or
    /// null if nothing listens at the coordinator's.
    /// </summary>
    public virtual async Task<IPEndPoint?> TryReach(IPEndPoint coordinator, CancellationToken interrupted)
    {
        using var client = new TcpClient(coordinator.AddressFamily);
        try
        {
            Task connecting = client.ConnectAsync(coordinator, interrupted).AsTask();
            await connecting.WaitAsync(ConnectTimeout, interrupted);
            return Bind ?? new IPEndPoint(((IPEndPoint)client.Client.LocalEndPoint!).Address, AnyPort);
        }
        catch (Exception error) when (error is SocketException or TimeoutException)
        {
            return null;
        }
    }

    /// <summary>TLS in which each side accepts only a peer with the same certificate as its own.</summary>
    private static ActorSystemSetup MutualTls(X509Certificate2 own)
    {
        bool IsOwn(X509Certificate2? peer) =>
            peer is not null && peer.RawDataMemory.Span.SequenceEqual(own.RawDataMemory.Span);

        var tls = new DotNettySslSetup(
            own,
            suppressValidation: false,
            requireMutualAuthentication: true,
            validateCertificateHostname: false,
            (peer, _, _, _, _) => IsOwn(peer)
        );
        return ActorSystemSetup.Create(tls);
    }

    /// <summary>The host as a URI spells it, which for IPv6 is in square brackets.</summary>
    private static string HostOf(IPEndPoint endpoint)
    {
        string hostAndPort = endpoint.ToString();
        return hostAndPort[..hostAndPort.LastIndexOf(':')];
    }
}
