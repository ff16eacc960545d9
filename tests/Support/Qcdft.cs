using System.Collections.Concurrent;
using System.Diagnostics;

namespace Dft.Tests.Support;

/// <summary>A running copy of the program.</summary>
internal sealed class Qcdft : IDisposable
{
    /// <summary>Only a hang takes this long. No test asserts anything about time.</summary>
    private static readonly TimeSpan HangTimeout = TimeSpan.FromMinutes(3);

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(20);

    private readonly Process process;
    private readonly ConcurrentQueue<string?> outputLines = [];
    private readonly ConcurrentQueue<string?> errorLines = [];

    public Qcdft(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        process = Process.Start(start)!;
        process.OutputDataReceived += (_, line) => outputLines.Enqueue(line.Data);
        process.ErrorDataReceived += (_, line) => errorLines.Enqueue(line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    /// <summary>Its standard output so far.</summary>
    public string Output => string.Join('\n', outputLines);

    /// <summary>Its standard error so far.</summary>
    public string Errors => string.Join('\n', errorLines);

    /// <summary>Waits for it to exit, and asserts the exit code.</summary>
    public async Task<Qcdft> Exits(int code)
    {
        await WaitUntil(() => process.HasExited, "exit");
        await WaitForLastOutput();
        Assert.True(process.ExitCode == code, $"exit code {process.ExitCode}, not {code}:\n{Errors}");
        return this;
    }

    /// <summary>Waits until standard error has shown some text a number of times.</summary>
    public Task Says(string text, int times = 1)
    {
        int Occurrences() => Errors.Split(text).Length - 1;

        return WaitUntil(() => Occurrences() >= times, $"say \"{text}\"");
    }

    /// <summary>Waits until it has used some of the processors' time.</summary>
    public Task HasComputedFor(TimeSpan time) =>
        WaitUntil(() => !process.HasExited && process.TotalProcessorTime > time, $"compute for {time}");

    /// <summary>From now on it can write no file past a size. Linux only.</summary>
    public void LimitFileSize(long bytes)
    {
        using var limiter = Process.Start("prlimit", ["--pid", $"{process.Id}", $"--fsize={bytes}"]);
        limiter.WaitForExit();
    }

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

    /// <summary>A process that has exited may have written lines that are not yet read.</summary>
    private Task WaitForLastOutput() => process.WaitForExitAsync(TestContext.Current.CancellationToken);

    /// <summary>Fails the test if the process exits or hangs before the condition holds.</summary>
    private async Task WaitUntil(Func<bool> condition, string expectedAction)
    {
        var clock = Stopwatch.StartNew();
        while (!condition())
        {
            bool hasExited = process.HasExited;
            if (hasExited)
                await WaitForLastOutput();

            bool mayStillHappen = !hasExited && clock.Elapsed < HangTimeout;
            Assert.True(condition() || mayStillHappen, $"qcdft did not {expectedAction}:\n{Errors}");
            await Task.Delay(PollInterval, TestContext.Current.CancellationToken);
        }
    }
}
