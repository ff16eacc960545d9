using System.Collections.Concurrent;
using System.Diagnostics;

namespace Dft.Tests.Support;

/// <summary>A running copy of the program.</summary>
internal sealed class Qcdft : IDisposable
{
    /// <summary>Only a hang takes this long. No test asserts anything about time.</summary>
    private static readonly TimeSpan Hang = TimeSpan.FromMinutes(3);

    private readonly Process process;
    private readonly ConcurrentQueue<string?> output = [];
    private readonly ConcurrentQueue<string?> errors = [];

    public Qcdft(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        process = Process.Start(start)!;
        process.OutputDataReceived += (_, line) => output.Enqueue(line.Data);
        process.ErrorDataReceived += (_, line) => errors.Enqueue(line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public string Output => string.Join('\n', output);

    public string Errors => string.Join('\n', errors);

    public async Task<Qcdft> Exits(int code)
    {
        await Until(() => process.HasExited, "exit");
        await process.WaitForExitAsync(TestContext.Current.CancellationToken);
        Assert.True(process.ExitCode == code, $"exit code {process.ExitCode}, not {code}:\n{Errors}");
        return this;
    }

    /// <summary>Waits until standard error has shown some text a number of times.</summary>
    public Task Says(string text, int times = 1) => Until(() => Errors.Split(text).Length > times, $"say \"{text}\"");

    /// <summary>Waits until it has a file open. Linux only.</summary>
    public Task Opens(string path) => Until(() => new DirectoryInfo($"/proc/{process.Id}/fd").EnumerateFileSystemInfos().Any(link => link.LinkTarget == path), $"open {path}");

    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    /// <summary>Sends a POSIX signal, by its name.</summary>
    public void Signal(string name)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no signals.");
        using var shell = Process.Start("sh", ["-c", $"kill -{name} {process.Id}"]);
        shell.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    private async Task Until(Func<bool> condition, string what)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); await Task.Delay(20, TestContext.Current.CancellationToken))
        {
            bool ended = process.HasExited;
            if (ended) await process.WaitForExitAsync(TestContext.Current.CancellationToken);
            Assert.True(condition() || (!ended && clock.Elapsed < Hang), $"qcdft did not {what}:\n{Errors}");
        }
    }
}
