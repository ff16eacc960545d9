using System.Runtime.InteropServices;

namespace Dft.Seed.Commands;

/// <summary>
/// Ctrl-C, and a request to terminate. The first asks the command to stop in good order. A second ends the
/// process at once, which a checkpoint survives as it does a crash.
/// </summary>
internal sealed class Interrupts : IDisposable
{
    private readonly CancellationTokenSource first = new();
    private readonly PosixSignalRegistration[] registrations;
    private int count;

    public Interrupts()
    {
        PosixSignal[] signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM];
        registrations = Array.ConvertAll(signals, signal => PosixSignalRegistration.Create(signal, OnSignal));
    }

    /// <summary>Is cancelled by the first.</summary>
    public CancellationToken Token => first.Token;

    public void Dispose()
    {
        foreach (PosixSignalRegistration registration in registrations)
            registration.Dispose();
        first.Dispose();
    }

    private void OnSignal(PosixSignalContext signal)
    {
        signal.Cancel = true;
        if (Interlocked.Increment(ref count) == 1)
        {
            _ = first.CancelAsync();
            return;
        }

        Console.Error.WriteLine("qcdft: interrupted again; stopping at once");
        Environment.Exit((int)ExitCode.Interrupted);
    }
}
