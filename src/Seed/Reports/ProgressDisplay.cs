using System.Diagnostics;
using Dft.Actors.Studies;
using Serilog;

namespace Dft.Seed.Reports;

/// <summary>Shows progress on standard error: one line that is redrawn in a terminal, and a plain line for each event elsewhere.</summary>
internal sealed class ProgressDisplay : IDisposable
{
    private readonly bool live = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private readonly Timer? ticker;
    private Progress latest = new("starting");
    private TimeSpan? end;
    private bool closed;

    public ProgressDisplay() => ticker = live ? new(_ => Draw(), null, 0, 500) : null;

    public void Show(Progress progress)
    {
        lock (gate)
        {
            // An element knows its iteration, and not what it is being solved for.
            latest = progress.Stage == "" ? progress with { Stage = latest.Stage } : progress;
            end = clock.Elapsed + progress.TimeLeft ?? end;
            Log.Information("{Progress}", Line());
            Draw();
        }
    }

    public void Dispose()
    {
        ticker?.Dispose();
        lock (gate)
        {
            if (live && !closed) Console.Error.Write("\r\e[K");
            closed = true;
        }
    }

    private void Draw()
    {
        lock (gate)
        {
            // Wrapping is off while the line is drawn, since a wrapped line could not be redrawn.
            if (!closed) Console.Error.Write(live ? $"\r\e[K\e[?7l{Line()}\e[?7h" : Line() + "\n");
        }
    }

    private string Line() => $"[{Summary.Duration(clock.Elapsed),8}] {latest.Stage}"
        + (latest.Iteration > 0 ? $" {latest.Iteration}" : "")
        + (latest.Residual is { } residual ? $", residual {residual:0.0e0} Ha" : "")
        + (end - clock.Elapsed is { TotalSeconds: >= 1 } left ? $", about {Summary.Duration(left)} left" : "");
}
