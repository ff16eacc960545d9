using System.Diagnostics;
using Dft.Actors.Coordination;
using Dft.Numerics.Corrector;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Studies;

namespace Dft.Actors.Studies;

/// <summary>The inner loop of Algorithm 1, and the coupling integral after it. Each pass asks every sampling point once.</summary>
internal sealed class CorrectorLoop(IWorkforce workforce, Notebook notebook, DefectSettings settings)
{
    private ControlVariate? variate;
    private TimeSpan pass;

    /// <param name="stage">Names the loop to the user.</param>
    /// <param name="configuration">The atoms.</param>
    /// <param name="state">The iterate to go on from, if any.</param>
    /// <param name="tolerance">The residual to stop at.</param>
    /// <param name="passesAfter">How many passes the run expects to make afterwards, for the time left.</param>
    public async Task<SelfConsistency> Converge(string stage, Configuration configuration, SelfConsistency? state, double tolerance, int passesAfter)
    {
        notebook.Report(new(stage));
        variate ??= await Calibrate(ControlVariate.For(configuration.Predictor, settings.Quadrature, settings.UseSymmetry, configuration.BaselinePotential));
        for (int iteration = 1; ; iteration++)
        {
            long started = Stopwatch.GetTimestamp();
            var potential = state?.NextPotential(configuration) ?? configuration.BaselinePotential;
            var samples = await workforce.Sample(variate.Work(potential, configuration.Sampling));
            if (variate.WidenedFor(samples) is { } wider)
            {
                (variate, state) = (await Calibrate(wider), null);
                samples = await workforce.Sample(variate.Work(potential, configuration.Sampling));
            }

            state = SelfConsistency.From(configuration, potential, variate, samples, state);
            pass = Stopwatch.GetElapsedTime(started);
            notebook.CountIterations(1);
            notebook.Report(new(stage, iteration, state.Residual, pass * (state.IterationsTo(tolerance) + passesAfter)));
            if (state.Residual <= tolerance) return state;
            if (iteration >= settings.MaxIterations || !double.IsFinite(state.Residual))
            {
                throw new NotConvergedException($"{stage}: the residual was {state.Residual:0.0e0} Ha after {iteration} iterations, "
                    + $"against a tolerance of {tolerance:0.0e0} Ha; raise numerics.max_scf_iterations");
            }
        }
    }

    /// <summary>The block's free energy less the perfect block's.</summary>
    public async Task<double> FreeEnergyChange(string stage, SelfConsistency state, int passesAfter)
    {
        var calibrated = variate ?? throw new InvalidOperationException("No loop has converged yet.");
        var integral = new CouplingIntegral(state, settings.CouplingPoints);
        var samples = new List<ImmutableArray<Sample>>();
        foreach (double coupling in integral.Couplings)
        {
            notebook.Report(new(stage, samples.Count, TimeLeft: pass * (integral.Couplings.Length - samples.Count + passesAfter)));
            samples.Add(await workforce.Sample(calibrated.Work(integral.PotentialAt(coupling), state.Configuration.Sampling)));
        }

        return integral.FreeEnergyChange(calibrated, samples);
    }

    private async Task<ControlVariate> Calibrate(ControlVariate fresh) => fresh.Calibrated(await workforce.Sample(fresh.Calibration));
}
