using System.Net;
using System.Security.Cryptography.X509Certificates;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Remote.Transport.DotNetty;

namespace Dft.Actors.Hosting;

/// <summary>The cluster could not be formed or kept. The message gives the reason.</summary>
internal sealed class ClusterException(string message) : Exception(message);

/// <summary>How a process reaches the others.</summary>
/// <param name="Coordinators">Where the run's coordinator may be: one address, or two with a standby. A coordinator lists only its peer.</param>
/// <param name="Credentials">The cluster's certificate and key. With them every connection is mutual TLS; without, only loopback is allowed.</param>
/// <param name="Deadline">How long to go without a coordinator before giving up.</param>
internal sealed record Network(ImmutableArray<IPEndPoint> Coordinators, X509Certificate2? Credentials, TimeSpan Deadline)
{
    public const string SystemName = "qcdft";

    /// <summary>The address that a member listens on. By default it is the one that routes to the coordinator, and any free port.</summary>
    public IPEndPoint? Bind { get; init; }

    public Address AddressOf(IPEndPoint endpoint) => new(Credentials is null ? "akka.tcp" : "akka.ssl.tcp", SystemName, Host(endpoint), endpoint.Port);

    /// <summary>Akka's settings for a node that listens on an address.</summary>
    public (Config Settings, ActorSystemSetup Setup) Transport(IPEndPoint local)
    {
        if (Credentials is null && !IPAddress.IsLoopback(local.Address)) throw new ClusterException($"{local.Address} is not loopback, so it needs credentials");
        var settings = ConfigurationFactory.ParseString($$"""
            akka.remote.dot-netty.tcp {
              hostname = "{{local.Address}}"
              public-hostname = "{{Host(local)}}"
              port = {{local.Port}}
              enable-ssl = {{(Credentials is null ? "off" : "on")}}
            }
            """);
        return (settings, Credentials is not { } own ? ActorSystemSetup.Empty : ActorSystemSetup.Create(new DotNettySslSetup(
            own, suppressValidation: false, requireMutualAuthentication: true, validateCertificateHostname: false,
            (peer, _, _, _, _) => peer is not null && peer.RawDataMemory.Span.SequenceEqual(own.RawDataMemory.Span))));
    }

    /// <summary>The address to listen on in order to talk to a coordinator, or null if nothing listens there.</summary>
    public async Task<IPEndPoint?> Reach(IPEndPoint coordinator, CancellationToken interrupted)
    {
        using var socket = new System.Net.Sockets.TcpClient(coordinator.AddressFamily);
        try
        {
            await socket.ConnectAsync(coordinator, interrupted).AsTask().WaitAsync(TimeSpan.FromSeconds(2), interrupted);
            return Bind ?? new(((IPEndPoint)socket.Client.LocalEndPoint!).Address, 0);
        }
        catch (Exception error) when (error is System.Net.Sockets.SocketException or TimeoutException)
        {
            return null;
        }
    }

    private static string Host(IPEndPoint endpoint) => endpoint.ToString()[..endpoint.ToString().LastIndexOf(':')];
}
