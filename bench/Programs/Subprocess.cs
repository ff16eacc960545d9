using System.Diagnostics;

namespace Dft.Bench.Programs;

/// <summary>What a program took: its wall time, and the peak of its resident memory.</summary>
internal readonly record struct ProcessCost(double Seconds, long PeakBytes);

/// <summary>A running program, which is killed when disposed.</summary>
internal sealed class Subprocess : IDisposable
{
    private static readonly TimeSpan MemoryPollInterval = TimeSpan.FromMilliseconds(250);

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly Process process;

    /// <param name="command">The program and its arguments.</param>
    /// <param name="vectorBits">The widest vectors that qcdft may use.</param>
    /// <param name="folder">Where it runs.</param>
    /// <param name="oneCore">
    /// Whether all its threads, the compiler's and the garbage collector's too, are held to one core. That
    /// needs Linux.
    /// </param>
    public Subprocess(string[] command, int? vectorBits = null, string folder = "", bool oneCore = false)
    {
        if (oneCore && OperatingSystem.IsLinux())
            command = ["taskset", "-c", $"{Environment.ProcessorCount - 1}", .. command];

        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder,
        };
        start.Environment["OMP_NUM_THREADS"] = "1";
        start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        if (vectorBits is not null)
            start.Environment["DOTNET_PreferredVectorBitWidth"] = $"{vectorBits}";

        process = Process.Start(start)!;

        // Its output is read and dropped, so that a full pipe never blocks it.
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    /// <summary>A command for the program that QCDFT names, or else for the build beside this one.</summary>
    public static string[] Qcdft(params string[] arguments)
    {
        if (Environment.GetEnvironmentVariable("QCDFT") is { } program)
            return [Path.GetFullPath(program), .. arguments];

        return ["dotnet", Path.Combine(AppContext.BaseDirectory, "qcdft.dll"), .. arguments];
    }

    /// <summary>Whether another program is installed. If it is not, this says so.</summary>
    public static bool IsOnPath(string program)
    {
        string[] folders = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator);
        if (folders.Any(folder => File.Exists(Path.Combine(folder, program))))
            return true;

        Console.WriteLine($"absent: {program} is not on the path");
        return false;
    }

    /// <summary>Waits for the program to end, and throws if it failed.</summary>
    public async Task<ProcessCost> Finish()
    {
        long peakBytes = 0;
        Task exit = process.WaitForExitAsync();
        while (await Task.WhenAny(exit, Task.Delay(MemoryPollInterval)) != exit)
        {
            peakBytes = Math.Max(peakBytes, PeakBytesSoFar());
            process.Refresh();
        }

        if (process.ExitCode != 0)
        {
            string arguments = string.Join(' ', process.StartInfo.ArgumentList);
            throw new InvalidOperationException($"{arguments} exited with {process.ExitCode}.");
        }

        return new ProcessCost(Stopwatch.GetElapsedTime(started).TotalSeconds, peakBytes);
    }

    public void Kill() => process.Kill();

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    private long PeakBytesSoFar()
    {
        try
        {
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It has just ended.
            return 0;
        }
    }
}
