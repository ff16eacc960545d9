using System.Diagnostics;
using Dft.Numerics.Workflows;
using Serilog;

namespace Dft.Seed.Reports;

/// <summary>Shows progress on standard error: one line that is redrawn in a terminal, and a plain line for each event elsewhere.</summary>
internal sealed class ProgressDisplay : IDisposable
{
    private const string ClearLine = "\r\e[K";

    private readonly bool live = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private readonly Timer? ticker;
    private (Progress Progress, TimeSpan At) latest = (new("starting"), default);
    private bool closed;

    public ProgressDisplay() => ticker = live ? new(_ => Draw(), null, 0, 500) : null;

    public static string Describe(Progress progress) => progress.Stage
        + (progress.Iteration > 0 ? $" {progress.Iteration}" : "")
        + (progress.Residual is { } residual ? $", residual {residual:0.0e0} Ha" : "")
        + (progress.TimeLeft is { TotalSeconds: >= 1 } left ? $", about {Summary.Duration(left)} left" : "");

    public void Show(Progress progress)
    {
        Log.Information("{Progress:l}", Describe(progress));
        lock (gate) latest = (progress, clock.Elapsed);
        Draw();
    }

    /// <summary>Prints a line that stays.</summary>
    public void Notify(string news)
    {
        Log.Information("{News:l}", news);
        Write($"{(live ? ClearLine : "")}{Stamp()} {news}\n");
    }

    public void Dispose()
    {
        ticker?.Dispose();
        lock (gate)
        {
            Write(live ? ClearLine : "");
            closed = true;
        }
    }

    private void Draw()
    {
        lock (gate)
        {
            string line = $"{Stamp()} {Describe(latest.Progress with { TimeLeft = latest.Progress.TimeLeft - (clock.Elapsed - latest.At) })}";
            // Wrapping is off while the line is drawn, since a wrapped line could not be redrawn.
            Write(live ? $"{ClearLine}\e[?7l{line}\e[?7h" : line + "\n");
        }
    }

    private void Write(string text)
    {
        lock (gate)
        {
            if (!closed) Console.Error.Write(text);
        }
    }

    private string Stamp() => $"[{Summary.Duration(clock.Elapsed),8}]";
}
