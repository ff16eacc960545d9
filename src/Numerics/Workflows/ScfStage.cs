using System.Diagnostics;
using Dft.Numerics.Scf;

namespace Dft.Numerics.Workflows;

/// <summary>
/// A self-consistency loop over sampling points, as the user sees it: each iteration is counted and reported
/// with the time left, and a loop that fails ends the run.
/// </summary>
/// <param name="log">The run's.</param>
/// <param name="name">Names the loop to the user.</param>
/// <param name="passesAfter">The passes over the sampling points that the run expects afterwards.</param>
internal sealed class ScfStage(RunLog log, string name, int passesAfter)
{
    /// <summary>An iteration has been seen to shrink the residual by about this factor.</summary>
    private const double GainPerIteration = 6;

    public RunLog Log => log;

    public string Name => name;

    public int PassesAfter => passesAfter;

    /// <summary>How long the latest iteration took.</summary>
    public TimeSpan PassTime { get; private set; }

    public async Task<ScfResult<TState>> Converge<TState>(
        ScfLoop loop,
        IKohnShamMap<TState> map,
        PulayMixer mixer
    )
    {
        log.Begin(name);
        var clock = Stopwatch.StartNew();

        void OnIteration(int iteration, double residual)
        {
            PassTime = clock.Elapsed;
            clock.Restart();
            log.History.ScfIterations++;
            log.History.Residuals = log.History.Residuals.Add(residual);
            int passesLeft = IterationsLeft(residual, loop.Tolerance) + passesAfter;
            log.Report(new Progress(name, iteration, residual, PassTime * passesLeft));
        }

        var scf = await loop.Converge(map, mixer, OnIteration);
        if (scf.Converged)
            return scf;

        var residuals = scf.Residuals;
        throw NotConvergedException.Electrons(
            log.NameOf(name),
            residuals[^1],
            residuals.Length,
            loop.Tolerance
        );
    }

    private static int IterationsLeft(double residual, double tolerance) =>
        residual > tolerance && double.IsFinite(residual)
            ? (int)Math.Ceiling(Math.Log(residual / tolerance, GainPerIteration))
            : 0;
}
