using System.Net;
using System.Text.RegularExpressions;
using Dft.Seed.Files;
using Dft.Seed.Jobs;

namespace Dft.Seed.Commands;

/// <summary>
/// The settings file that all of a run's processes share. Each setting is null if the file leaves it out, and
/// is checked only when it is read.
/// </summary>
internal sealed class ClusterFile
{
    public const string CoordinatorKey = "coordinator";
    public const string StandbyKey = "standby";
    public const int MostVoters = 99;

    private static readonly string[] Keys =
    [
        "format_version",
        CoordinatorKey,
        StandbyKey,
        "voters",
        "credentials",
        "deadline_seconds",
    ];

    private readonly JobTable table;

    public ClusterFile(string path)
    {
        table = JobTable.Parse(TextFile.Read(path), Keys);
        if (table.Count("format_version", 1, int.MaxValue) > 1)
            throw table.Refusal("format_version", "this qcdft reads version 1; install a newer one");
    }

    public int? Voters() => (int?)table.Count("voters", 1, MostVoters);

    public long? DeadlineSeconds() => table.Count("deadline_seconds", 1, int.MaxValue);

    /// <summary>The address under <see cref="CoordinatorKey"/> or <see cref="StandbyKey"/>.</summary>
    public IPEndPoint? Address(string key) =>
        ExpandedText(key) is { } text ? Endpoints.Parse(text, $"{table.File}: {key}") : null;

    /// <summary>The file gives this path relative to its own folder.</summary>
    public string? CredentialsPath()
    {
        string folder = Path.GetDirectoryName(table.File) ?? "";
        return ExpandedText("credentials") is { } name ? Path.Combine(folder, name) : null;
    }

    /// <summary>
    /// A setting's text with each ${NAME} replaced by that environment variable, so that a batch script can
    /// say which machine it was placed on.
    /// </summary>
    private string? ExpandedText(string key)
    {
        string ValueOf(Match reference)
        {
            string name = reference.Groups[1].Value;
            return Environment.GetEnvironmentVariable(name)
                ?? throw table.Refusal(key, $"the environment variable {name} is not set");
        }

        return table.Text(key) is { } text ? Regex.Replace(text, @"\$\{(\w+)\}", ValueOf) : null;
    }
}
