using System.Collections.Concurrent;
using System.Text.Json.Nodes;

namespace Dft.Tests.Support;

/// <summary>A job with the files that release df09998 wrote for it. See Fixtures/README.md.</summary>
/// <param name="Name">The name of its folder.</param>
internal sealed record ReleasedJob(string Name)
{
    private static readonly ConcurrentDictionary<string, Lazy<Task<ResumedRun>>> Runs = new();

    public string Text => File.ReadAllText(PathOf("job.toml"));

    public JsonNode Result => JsonNode.Parse(File.ReadAllText(PathOf("result.json")))!;

    /// <summary>
    /// Writes job.toml in a sandbox, and puts one of the released files in its output folder.
    /// </summary>
    public void SetUp(Sandbox sandbox, string releasedFile)
    {
        sandbox.Write("job.toml", Text);
        Directory.CreateDirectory(sandbox.PathOf("job.out"));
        File.Copy(PathOf(releasedFile), sandbox.PathOf($"job.out/{releasedFile}"));
    }

    /// <summary>This build's run from the released checkpoint. It is made once, and tests share it.</summary>
    public Task<ResumedRun> Resumed() => Runs.GetOrAdd(Name, new Lazy<Task<ResumedRun>>(Resume)).Value;

    private async Task<ResumedRun> Resume()
    {
        using var sandbox = new Sandbox();
        SetUp(sandbox, "checkpoint.bin");
        var program = await sandbox.Start("run job.toml").Exits(0);

        // A sweep writes no trajectory.
        string path = sandbox.PathOf("job.out/trajectory.xyz");
        var trajectory = File.Exists(path) ? Trajectory.Read(path) : null;
        return new ResumedRun(program.Errors, sandbox.Result(), trajectory);
    }

    private string PathOf(string file) =>
        Path.Combine(AppContext.BaseDirectory, "Fixtures", "df09998", Name, file);

    /// <summary>What a run printed on standard error, and what it wrote.</summary>
    internal sealed record ResumedRun(string Errors, JsonNode Result, Trajectory? Trajectory);
}
