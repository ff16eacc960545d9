using System.Diagnostics;
using System.Net;
using System.Text.RegularExpressions;
using Dft.Seed.Commands;

namespace Dft.Tests.Seed;

/// <summary>
/// The files of cluster-config, with mocks in place of Slurm, systemd and the name service.
/// </summary>
public sealed class ClusterConfigTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    [Theory]
    [InlineData("127.0.1.1 STREAM node7", "192.0.2.7 2001:db8::7", "192.0.2.7:7400")]
    [InlineData("192.0.2.8 STREAM node7", "192.0.2.7", "192.0.2.8:7400")]
    [InlineData("", "192.0.2.7", "192.0.2.7:7400")]
    public async Task TheSlurmCoordinatorListensWhereItsWorkersCanReachIt(
        string resolved,
        string interfaces,
        string expected
    )
    {
        Qcdft script = await StartSlurmCoordinator(resolved, interfaces).Exits(0);
        Assert.Contains($"run at {expected}", script.Output);
    }

    [Fact]
    public async Task ASlurmNodeWithOnlyLoopbackIsRefused()
    {
        Qcdft script = await StartSlurmCoordinator("127.0.1.1 STREAM node7", interfaces: "").Exits(2);
        Assert.Contains("node7 has no address but loopback", script.Errors);
    }

    [Theory]
    [InlineData("node7", "127.0.1.1", true)]
    [InlineData("node7", "192.0.2.7", false)]
    [InlineData("localhost", "127.0.0.1", false)]
    [InlineData("127.0.1.1", "127.0.1.1", false)]
    public void ANameThatHidesALoopbackAddressGetsAWarning(string host, string address, bool warns) =>
        Assert.Equal(warns, Endpoints.LoopbackWarning(host, IPAddress.Parse(address)) is not null);

    [Theory]
    [InlineData("qcdft-worker.service")]
    [InlineData("qcdft-run@.service")]
    public void AServiceReadsTheCopyOfTheCredentialsThatSystemdGivesIt(string unit)
    {
        string text = File.ReadAllText(PathOf($"lan/{unit}"));
        string name = Regex.Match(text, @"(?m)^LoadCredential=(.+):/etc/qcdft/cluster\.pem$").Groups[1].Value;
        Assert.Matches($@"(?m)^ExecStart=.* --credentials \$\{{CREDENTIALS_DIRECTORY\}}/{name}$", text);
    }

    public void Dispose() => sandbox.Dispose();

    private static string PathOf(string file) =>
        Path.Combine(AppContext.BaseDirectory, "cluster-config", file);

    /// <param name="resolved">What the name service says of the node's name, if it knows it.</param>
    /// <param name="interfaces">The addresses of the node's interfaces.</param>
    private Qcdft StartSlurmCoordinator(string resolved, string interfaces)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs bash.");
        string script = $$"""
            getent() { [ -n '{{resolved}}' ] && echo '{{resolved}}'; }
            hostname() { echo '{{interfaces}} '; }
            sbatch() { echo 1; }
            scancel() { :; }
            qcdft() { echo "$1 at $QCDFT_COORDINATOR"; }
            SLURMD_NODENAME=node7 SLURM_CPUS_PER_TASK=1
            source '{{PathOf("slurm/coordinator.sbatch")}}' job.toml 2
            """;
        return sandbox.Start(
            new ProcessStartInfo("bash", ["-c", script]) { WorkingDirectory = sandbox.Folder }
        );
    }
}
