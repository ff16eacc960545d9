using System.Diagnostics;
using Dft.Numerics.Workflows;
using Serilog;

namespace Dft.Seed.Reports;

/// <summary>
/// Shows progress on standard error. In a terminal it redraws one line, and elsewhere it writes a plain line
/// for each event.
/// </summary>
internal sealed class ProgressDisplay : IDisposable
{
    // The terminal's escape sequences.
    private const string ClearLine = "\r\e[K";
    private const string WrappingOff = "\e[?7l";
    private const string WrappingOn = "\e[?7h";

    private static readonly TimeSpan RedrawInterval = TimeSpan.FromMilliseconds(500);

    private readonly bool isTerminal =
        !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private readonly Timer? redrawTimer;
    private Progress latest = new("starting");
    private TimeSpan latestTime;
    private bool isDisposed;

    public ProgressDisplay()
    {
        if (isTerminal)
            redrawTimer = new Timer(_ => Draw(), state: null, dueTime: TimeSpan.Zero, RedrawInterval);
    }

    private string Erase => isTerminal ? ClearLine : "";

    public static string Describe(Progress progress)
    {
        string text = progress.Stage;
        if (progress.Iteration > 0)
            text += $" {progress.Iteration}";

        if (progress.Residual is { } residual)
            text += $", residual {residual:0.0e0} Ha";

        if (progress.TimeLeft is { TotalSeconds: >= 1 } left)
            text += $", about {Summary.Duration(left)} left";

        return text;
    }

    public void Show(Progress progress)
    {
        Log.Information("{Progress:l}", Describe(progress));
        lock (gate)
        {
            latest = progress;
            latestTime = clock.Elapsed;
        }

        Draw();
    }

    /// <summary>Prints a line that stays.</summary>
    public void Notify(string news)
    {
        Log.Information("{News:l}", news);
        Write($"{Erase}{Timestamp()} {news}\n");
    }

    public void Dispose()
    {
        redrawTimer?.Dispose();
        lock (gate)
        {
            Write(Erase);
            isDisposed = true;
        }
    }

    private void Draw()
    {
        lock (gate)
        {
            var age = clock.Elapsed - latestTime;
            var current = latest with { TimeLeft = latest.TimeLeft - age };
            string line = $"{Timestamp()} {Describe(current)}";

            // Wrapping is off while the line is drawn, since a wrapped line could not be redrawn.
            Write(isTerminal ? $"{ClearLine}{WrappingOff}{line}{WrappingOn}" : line + "\n");
        }
    }

    private void Write(string text)
    {
        lock (gate)
        {
            if (!isDisposed)
                Console.Error.Write(text);
        }
    }

    private string Timestamp() => $"[{Summary.Duration(clock.Elapsed), 8}]";
}
