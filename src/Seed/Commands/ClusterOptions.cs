using System.CommandLine;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Dft.Actors.Coordination;
using Dft.Actors.Hosting;
using Dft.Seed.Files;

namespace Dft.Seed.Commands;

/// <summary>
/// The flags that say where a cluster is and how to join it. What they leave out is taken from the
/// <see cref="ClusterFile"/>, if there is one.
/// </summary>
internal sealed class ClusterOptions
{
    private const int DefaultDeadlineSeconds = 600;

    private readonly Option<string> clusterFile = new("--cluster")
    {
        Description = "A settings file, such as those in cluster-config/",
        HelpName = "FILE",
    };

    private readonly Option<string> credentials = new("--credentials")
    {
        Description = "The file from `qcdft credentials`; needed for any address but loopback",
        HelpName = "FILE",
    };

    private readonly Option<int?> deadline = new("--deadline")
    {
        Description = $"Give up after this long without a coordinator [default: {DefaultDeadlineSeconds}]",
        HelpName = "SECONDS",
    };

    private readonly Option<string[]> join = new("--join")
    {
        Description = "The coordinator's address; repeat it for the standby's",
        HelpName = "HOST:PORT",
    };

    private readonly Option<string> bind = new("--bind")
    {
        Description =
            "This worker's own address [default: the one that reaches the coordinator, and a free port]",
        HelpName = "HOST:PORT",
    };

    private readonly Option<string> listen = new("--listen")
    {
        Description = "Open the run to workers at this address",
        HelpName = "HOST:PORT",
    };

    private readonly Option<string> peer = new("--peer")
    {
        Description = "The other coordinator's address, if the run has a standby",
        HelpName = "HOST:PORT",
    };

    private readonly Option<bool> standby = new("--standby") { Description = "Begin as the peer's standby" };

    private readonly Option<int?> voters = new("--voters")
    {
        Description = "The number of voters, both coordinators included; take-over needs 3 or more",
        HelpName = "N",
    };

    public IEnumerable<Option> ForRun => [listen, clusterFile, credentials, standby, peer, voters, deadline];

    public IEnumerable<Option> ForWorker => [join, clusterFile, credentials, bind, deadline];

    public IEnumerable<Option> ForStatus => [join, clusterFile, credentials];

    /// <summary>How a worker, or the status command, finds the run.</summary>
    public Network ReadNetwork(ParseResult parsed)
    {
        ClusterFile? file = ReadFile(parsed);
        ImmutableArray<IPEndPoint> coordinators = ReadCoordinators(parsed, file);
        if (coordinators.IsEmpty)
            throw new InputException("name the run with --join HOST:PORT, or with --cluster FILE");

        IPEndPoint? own = ReadAddress(parsed, bind, allowAnyPort: true);
        Network network = CreateNetwork(parsed, file, coordinators, own);
        return network with { Bind = own };
    }

    /// <summary>How a run is opened to other processes, or null if it is not.</summary>
    public ListenOptions? ReadListenOptions(ParseResult parsed)
    {
        ClusterFile? file = ReadFile(parsed);
        bool isStandby = parsed.GetValue(standby);
        string ownKey = isStandby ? ClusterFile.StandbyKey : ClusterFile.CoordinatorKey;
        string peerKey = isStandby ? ClusterFile.CoordinatorKey : ClusterFile.StandbyKey;

        IPEndPoint? own = ReadAddress(parsed, listen) ?? file?.Address(ownKey);
        if (own is null)
        {
            RefuseFlagsThatNeedAnAddress(parsed, ownKey);
            return null;
        }

        IPEndPoint? other = ReadAddress(parsed, peer) ?? file?.Address(peerKey);
        int voterCount = parsed.GetValue(voters) ?? file?.Voters() ?? 1;
        if (voterCount is < 1 or > ClusterFile.MostVoters)
            throw new InputException($"--voters must be from 1 to {ClusterFile.MostVoters}");

        bool needsPeer = isStandby || voterCount >= CoordinatorSetup.FewestVotersForFailover;
        if (needsPeer && other is null)
        {
            throw new InputException(
                "a standby, and a run with voters, need the other coordinator's address; add --peer HOST:PORT"
            );
        }

        if (own.Equals(other))
        {
            throw new InputException(
                $"both coordinators are at {own}; give the standby an address of its own"
            );
        }

        Network network = CreateNetwork(parsed, file, other is null ? [] : [other], own);
        return new ListenOptions(own, network, isStandby, voterCount);
    }

    private static IPEndPoint? ReadAddress(ParseResult parsed, Option<string> flag, bool allowAnyPort = false)
    {
        return parsed.GetValue(flag) is { } text ? Endpoints.Parse(text, flag.Name, allowAnyPort) : null;
    }

    private static void RequireLoopback(IPEndPoint endpoint)
    {
        if (!IPAddress.IsLoopback(endpoint.Address))
        {
            throw new InputException(
                $"{endpoint.Address} is not loopback, so it needs mutual TLS; make credentials with "
                    + "`qcdft credentials FILE`, and give --credentials FILE on every machine"
            );
        }
    }

    private static X509Certificate2 LoadCredentials(string path)
    {
        try
        {
            RequireReadable(path);
            return Credentials.Read(TextFile.Read(path).Text);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new InputException(
                $"{path}: does not hold a certificate and its key; "
                    + "make one with `qcdft credentials FILE`, and copy it to every machine"
            );
        }
    }

    /// <summary>The file is made for its owner alone, and a service often runs as another user.</summary>
    private static void RequireReadable(string path)
    {
        try
        {
            if (File.Exists(path))
                File.OpenRead(path).Dispose();
        }
        catch (UnauthorizedAccessException)
        {
            throw new InputException(
                $"{path}: the user {Environment.UserName} may not read it; give that user a copy of its own, "
                    + "or under systemd pass it with LoadCredential, as the units in cluster-config/lan do"
            );
        }
    }

    private ClusterFile? ReadFile(ParseResult parsed) =>
        parsed.GetValue(clusterFile) is { } path ? new ClusterFile(path) : null;

    private ImmutableArray<IPEndPoint> ReadCoordinators(ParseResult parsed, ClusterFile? file)
    {
        if (parsed.GetValue(join) is { Length: > 0 } addresses)
            return [.. addresses.Select(text => Endpoints.Parse(text, join.Name))];

        string[] keys = [ClusterFile.CoordinatorKey, ClusterFile.StandbyKey];
        return [.. keys.Select(key => file?.Address(key)).OfType<IPEndPoint>()];
    }

    /// <summary>A run that listens nowhere would ignore the other cluster flags without a word.</summary>
    private void RefuseFlagsThatNeedAnAddress(ParseResult parsed, string addressKey)
    {
        Option? given = ForRun.FirstOrDefault(flag => parsed.GetResult(flag) is { Implicit: false });
        if (given is not null)
        {
            throw new InputException(
                $"{given.Name} needs an address to listen on; "
                    + $"add --listen HOST:PORT, or name {addressKey} in the --cluster file"
            );
        }
    }

    private Network CreateNetwork(
        ParseResult parsed,
        ClusterFile? file,
        ImmutableArray<IPEndPoint> coordinators,
        IPEndPoint? own
    )
    {
        string? credentialsPath = parsed.GetValue(credentials) ?? file?.CredentialsPath();
        if (credentialsPath is null)
        {
            foreach (IPEndPoint endpoint in coordinators.Append(own).OfType<IPEndPoint>())
                RequireLoopback(endpoint);
        }

        long deadlineSeconds = parsed.GetValue(deadline) ?? file?.DeadlineSeconds() ?? DefaultDeadlineSeconds;
        X509Certificate2? certificate = credentialsPath is null ? null : LoadCredentials(credentialsPath);
        if (deadlineSeconds < 1)
            throw new InputException("--deadline must be at least 1 second");
        return new Network(coordinators, certificate, TimeSpan.FromSeconds(deadlineSeconds));
    }
}
