using System.Diagnostics;

namespace Dft.Bench;

/// <summary>A program that is killed when disposed.</summary>
internal sealed class Subprocess : IDisposable
{
    private readonly long started = Stopwatch.GetTimestamp();
    private readonly Process process;

    /// <param name="command">The program and its arguments.</param>
    /// <param name="vectorBits">The widest vectors that qcdft may use.</param>
    /// <param name="folder">Where it runs.</param>
    /// <param name="oneCore">Whether all its threads, the compiler's and the collector's too, are held to one core. That needs Linux.</param>
    public Subprocess(string[] command, int? vectorBits = null, string folder = "", bool oneCore = false)
    {
        string[] line = oneCore && OperatingSystem.IsLinux() ? ["taskset", "-c", $"{Environment.ProcessorCount - 1}", .. command] : command;
        var start = new ProcessStartInfo(line[0], line[1..]) { RedirectStandardOutput = true, RedirectStandardError = true, WorkingDirectory = folder };
        start.Environment["OMP_NUM_THREADS"] = start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        if (vectorBits is not null) start.Environment["DOTNET_PreferredVectorBitWidth"] = $"{vectorBits}";
        process = Process.Start(start)!;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    /// <summary>The program that QCDFT names, or else the build beside this one.</summary>
    public static string[] Qcdft(params string[] arguments) => Environment.GetEnvironmentVariable("QCDFT") is { } program
        ? [Path.GetFullPath(program), .. arguments] : ["dotnet", Path.Combine(AppContext.BaseDirectory, "qcdft.dll"), .. arguments];

    /// <summary>Waits for a successful end, and gives the wall time and the peak of the resident memory in bytes.</summary>
    public async Task<(double Seconds, long Memory)> Finish()
    {
        long peak = 0;
        for (var exit = process.WaitForExitAsync(); await Task.WhenAny(exit, Task.Delay(250)) != exit; process.Refresh())
        {
            try
            {
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
            catch (InvalidOperationException)
            {
                // It has just ended.
            }
        }

        return process.ExitCode == 0 ? (Stopwatch.GetElapsedTime(started).TotalSeconds, peak)
            : throw new InvalidOperationException($"{string.Join(' ', process.StartInfo.ArgumentList)} exited with {process.ExitCode}.");
    }

    public void Kill() => process.Kill();

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }
}
