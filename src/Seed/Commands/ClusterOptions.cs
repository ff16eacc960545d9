using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Dft.Actors.Hosting;
using Dft.Seed.Files;
using Dft.Seed.Jobs;

namespace Dft.Seed.Commands;

/// <summary>Where a cluster is and how to enter it: from flags, or from a settings file that all its processes share. A flag wins.</summary>
internal sealed class ClusterOptions
{
    private const int DefaultDeadlineSeconds = 600;

    private static readonly string[] FileKeys = ["format_version", "coordinator", "standby", "voters", "credentials", "deadline_seconds"];

    private readonly Option<string> file = new("--cluster") { Description = "A settings file, such as those in cluster-config/", HelpName = "FILE" };
    private readonly Option<string> credentials = new("--credentials") { Description = "The file from `qcdft credentials`; needed for any address but loopback", HelpName = "FILE" };
    private readonly Option<int?> deadline = new("--deadline") { Description = $"Give up after this long without a coordinator [default: {DefaultDeadlineSeconds}]", HelpName = "SECONDS" };
    private readonly Option<string[]> join = new("--join") { Description = "The coordinator's address; repeat it for the standby's", HelpName = "HOST:PORT" };
    private readonly Option<string> bind = new("--bind") { Description = "This worker's own address [default: the one that reaches the coordinator, and a free port]", HelpName = "HOST:PORT" };
    private readonly Option<string> listen = new("--listen") { Description = "Open the run to workers at this address", HelpName = "HOST:PORT" };
    private readonly Option<string> peer = new("--peer") { Description = "The other coordinator's address, if the run has a standby", HelpName = "HOST:PORT" };
    private readonly Option<bool> standby = new("--standby") { Description = "Begin as the peer's standby" };
    private readonly Option<int?> voters = new("--voters") { Description = "The number of voters, both coordinators included; take-over needs 3 or more", HelpName = "N" };

    public IEnumerable<Option> ForRun => [listen, file, credentials, standby, peer, voters, deadline];

    public IEnumerable<Option> ForWorker => [join, file, credentials, bind, deadline];

    public IEnumerable<Option> ForStatus => [join, file, credentials];

    /// <summary>How a worker, or an inquiry, finds the run.</summary>
    public Network Member(ParseResult parsed)
    {
        var settings = Settings(parsed);
        ImmutableArray<IPEndPoint> coordinators = parsed.GetValue(join) is [_, ..] given ? [.. given.Select(address => Endpoint(address, "--join"))]
            : [.. new[] { FromFile(settings, "coordinator"), FromFile(settings, "standby") }.OfType<IPEndPoint>()];
        if (coordinators.IsEmpty) throw new InputException("name the run with --join HOST:PORT, or with --cluster FILE");
        var own = parsed.GetValue(bind) is { } address ? Endpoint(address, "--bind", anyPort: true) : null;
        return Secured(parsed, settings, coordinators, own) with { Bind = own };
    }

    /// <summary>How a run is opened to others, or null if it is not.</summary>
    public Openness? Coordinator(ParseResult parsed)
    {
        var (settings, isStandby) = (Settings(parsed), parsed.GetValue(standby));
        var own = parsed.GetValue(listen) is { } address ? Endpoint(address, "--listen") : FromFile(settings, isStandby ? "standby" : "coordinator");
        if (own is null)
        {
            return ForRun.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is not { } stray ? null
                : throw new InputException($"{stray.Name} needs an address to listen on; add --listen HOST:PORT, or name {(isStandby ? "standby" : "coordinator")} in the --cluster file");
        }

        var other = parsed.GetValue(peer) is { } given ? Endpoint(given, "--peer") : FromFile(settings, isStandby ? "coordinator" : "standby");
        int count = parsed.GetValue(voters) ?? (int?)settings?.Count("voters", 1, 99) ?? 1;
        if (count is < 1 or > 99) throw new InputException("--voters must be from 1 to 99");
        if (other is null && (isStandby || count >= 3)) throw new InputException("a standby, and a run with voters, need the other coordinator's address; add --peer HOST:PORT");
        if (own.Equals(other)) throw new InputException($"both coordinators are at {own}; give the standby an address of its own");
        return new(own, Secured(parsed, settings, other is null ? [] : [other], own), isStandby, count);
    }

    private static IPEndPoint? FromFile(JobTable? settings, string key) =>
        settings?.Text(key) is { } address ? Endpoint(Expanded(address, settings, key), $"{settings.File}: {key}") : null;

    /// <summary>Replaces each ${NAME} by that environment variable, so that a batch script can say where it was placed.</summary>
    private static string Expanded(string text, JobTable settings, string key) => System.Text.RegularExpressions.Regex.Replace(text, @"\$\{(\w+)\}", name =>
        Environment.GetEnvironmentVariable(name.Groups[1].Value) ?? throw settings.Refusal(key, $"the environment variable {name.Groups[1].Value} is not set"));

    /// <summary>Names become addresses here, since every node must spell a member's address alike.</summary>
    private static IPEndPoint Endpoint(string text, string source, bool anyPort = false)
    {
        int colon = text.LastIndexOf(':');
        if (colon < 1 || !ushort.TryParse(text[(colon + 1)..], out ushort port) || (port == 0 && !anyPort))
            throw new InputException($"{source}: \"{text}\" is not HOST:PORT, such as 127.0.0.1:7400");
        string host = text[..colon].Trim('[', ']');
        try
        {
            var address = IPAddress.TryParse(host, out var literal) ? literal
                : Dns.GetHostAddresses(host).OrderBy(found => (found.AddressFamily, IPAddress.IsLoopback(found))).ThenBy(found => found.ToString(), StringComparer.Ordinal).First();
            return address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any)
                ? throw new InputException($"{source}: {host} is no address that others can call; name the one that they reach this machine at") : new(address, port);
        }
        catch (Exception error) when (error is SocketException or ArgumentException or InvalidOperationException)
        {
            throw new InputException($"{source}: no address is known for the host \"{host}\"");
        }
    }

    private static X509Certificate2 Load(string path)
    {
        try
        {
            return Credentials.Read(TextFile.Read(path).Text);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new InputException($"{path}: does not hold a certificate and its key; make one with `qcdft credentials FILE`, and copy it to every machine");
        }
    }

    private JobTable? Settings(ParseResult parsed)
    {
        var settings = parsed.GetValue(file) is { } path ? JobTable.Parse(TextFile.Read(path), FileKeys) : null;
        return settings?.Count("format_version", 1, int.MaxValue) > 1 ? throw settings.Refusal("format_version", "this qcdft reads version 1; install a newer one") : settings;
    }

    private Network Secured(ParseResult parsed, JobTable? settings, ImmutableArray<IPEndPoint> coordinators, IPEndPoint? own)
    {
        string? path = parsed.GetValue(credentials)
            ?? (settings?.Text("credentials") is { } name ? Path.Combine(Path.GetDirectoryName(settings.File) ?? "", Expanded(name, settings, "credentials")) : null);
        if (path is null && coordinators.Append(own).FirstOrDefault(endpoint => endpoint is not null && !IPAddress.IsLoopback(endpoint.Address)) is { } open)
            throw new InputException($"{open.Address} is not loopback, so it needs mutual TLS; make credentials with `qcdft credentials FILE`, and give --credentials FILE on every machine");
        long seconds = parsed.GetValue(deadline) ?? settings?.Count("deadline_seconds", 1, int.MaxValue) ?? DefaultDeadlineSeconds;
        return new(coordinators, path is null ? null : Load(path), seconds > 0 ? TimeSpan.FromSeconds(seconds) : throw new InputException("--deadline must be at least 1 second"));
    }
}
