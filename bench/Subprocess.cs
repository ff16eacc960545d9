using System.Diagnostics;

namespace Dft.Bench;

/// <summary>A copy of qcdft, which is killed when disposed.</summary>
internal sealed class Subprocess : IDisposable
{
    private readonly Process process;

    public Subprocess(IEnumerable<string> arguments, int? vectorBits = null)
    {
        var start = new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "qcdft.dll"), .. arguments]) { RedirectStandardOutput = true, RedirectStandardError = true };
        if (vectorBits is not null) start.Environment["DOTNET_PreferredVectorBitWidth"] = $"{vectorBits}";
        process = Process.Start(start)!;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    /// <summary>Waits for a successful end, and gives the peak of the resident memory in bytes.</summary>
    public async Task<long> PeakMemory()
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

        return process.ExitCode == 0 ? peak : throw new InvalidOperationException($"qcdft exited with {process.ExitCode}.");
    }

    public void Kill() => process.Kill();

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }
}
