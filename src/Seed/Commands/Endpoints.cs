using System.Net;
using System.Net.Sockets;
using Dft.Actors.Hosting;

namespace Dft.Seed.Commands;

/// <summary>
/// Reads HOST:PORT. A host's name becomes a numeric address here, because every node must spell a member's
/// address alike.
/// </summary>
internal static class Endpoints
{
    /// <param name="text">What the user wrote.</param>
    /// <param name="source">The flag or key that it was given to, for the error message.</param>
    /// <param name="allowAnyPort">Whether port 0, which stands for any free port, is allowed.</param>
    public static IPEndPoint Parse(string text, string source, bool allowAnyPort = false)
    {
        int colon = text.LastIndexOf(':');
        bool hasPort = ushort.TryParse(text[(colon + 1)..], out ushort port);
        if (colon < 1 || !hasPort || (port == Network.AnyPort && !allowAnyPort))
            throw new InputException($"{source}: \"{text}\" is not HOST:PORT, such as 127.0.0.1:7400");

        string host = text[..colon].Trim('[', ']');
        IPAddress address = Resolve(host, source);
        if (address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any))
        {
            throw new InputException(
                $"{source}: {host} is no address that others can call; "
                    + "name the one that they reach this machine at"
            );
        }

        if (LoopbackWarning(host, address) is { } warning)
            CommandSupport.Warn([$"{source}: {warning}"]);

        return new IPEndPoint(address, port);
    }

    /// <summary>Debian resolves a machine's own name to loopback, which that name does not show.</summary>
    public static string? LoopbackWarning(string host, IPAddress address)
    {
        bool isPlainlyLocal =
            IPAddress.TryParse(host, out _) || host.Contains("localhost", StringComparison.OrdinalIgnoreCase);
        if (isPlainlyLocal || !IPAddress.IsLoopback(address))
            return null;

        return $"this machine resolves \"{host}\" to {address}, which no other machine can reach; "
            + "for a run on several machines, give the numeric address instead";
    }

    /// <summary>Of a name's addresses, IPv4 comes before IPv6, and loopback after any other.</summary>
    private static IPAddress Resolve(string host, string source)
    {
        if (IPAddress.TryParse(host, out IPAddress? numeric))
            return numeric;

        try
        {
            return Dns.GetHostAddresses(host)
                .OrderBy(address => address.AddressFamily)
                .ThenBy(IPAddress.IsLoopback)
                .ThenBy(address => address.ToString(), StringComparer.Ordinal)
                .First();
        }
        catch (Exception error)
            when (error is SocketException or ArgumentException or InvalidOperationException)
        {
            throw new InputException($"{source}: no address is known for the host \"{host}\"");
        }
    }
}
