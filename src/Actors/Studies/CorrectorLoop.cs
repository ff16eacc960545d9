using System.Diagnostics;
using Dft.Actors.Coordination;
using Dft.Numerics.Algebra;
using Dft.Numerics.Corrector;
using Dft.Numerics.Energies;
using Dft.Numerics.Studies;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Studies;

/// <summary>The inner loop of Algorithm 1, and the energy and forces after it. Each pass asks every sampling point once.</summary>
internal sealed class CorrectorLoop(IWorkers workforce, Notebook notebook, DefectSettings settings, Configuration first)
{
    private readonly Levels levels = new(workforce, settings, first);
    private TimeSpan pass;

    /// <param name="stage">Names the loop to the user.</param>
    /// <param name="configuration">The atoms.</param>
    /// <param name="state">The iterate to go on from, if any.</param>
    /// <param name="tolerance">The residual to stop at.</param>
    /// <param name="passesAfter">How many passes the run expects to make afterwards, for the time left.</param>
    public async Task<CorrectorState> Converge(string stage, Configuration configuration, CorrectorState? state, double tolerance, int passesAfter)
    {
        notebook.Report(new(stage));
        for (int iteration = 1; ; iteration++)
        {
            var (started, widenings) = (Stopwatch.GetTimestamp(), levels.Widenings);
            var potential = state?.NextPotential(configuration) ?? configuration.BaselinePotential;
            var response = await Density(new(potential, configuration.Atoms));
            if (configuration.FieldTransport is not null) response = configuration.Transported(response, await TaperedCrystal());
            state = CorrectorState.From(configuration, potential, response, levels.Widenings == widenings ? state : null);
            pass = Stopwatch.GetElapsedTime(started);
            notebook.Report(new(stage, iteration, state.Residual, pass * (Progress.IterationsLeft(state.Residual, tolerance) + passesAfter)));
            if (state.Residual <= tolerance) return state;
            if (iteration >= settings.MaxIterations || !double.IsFinite(state.Residual)) throw NotConvergedException.Loop(stage, state.Residual, iteration, tolerance);
        }
    }

    /// <summary>The block's free energy less the perfect block's.</summary>
    public async Task<Thermal> FreeEnergyChange(string stage, CorrectorState state, int passesAfter)
    {
        var (integral, widenings) = (new CouplingIntegral(state, settings.CouplingPoints), levels.Widenings);
        var (responses, projectors) = (new List<Response>(), new List<Thermal>());
        foreach (double coupling in integral.Couplings.Append(1))
        {
            notebook.Report(new(stage, responses.Count, TimeLeft: pass * (integral.Couplings.Length - responses.Count + passesAfter)));
            var trial = integral.At(coupling);
            if (coupling < 1) responses.Add(await Density(trial));
            projectors.Add(await levels.Sum(variate => variate.ProjectorEnergy(trial), (a, b) => a + b));
        }

        // All of the integral must see one set of functions.
        return levels.Widenings == widenings ? integral.FreeEnergyChange(responses, projectors)
            : await FreeEnergyChange(stage, await Converge(stage, state.Configuration, state, settings.Tolerance, passesAfter), passesAfter);
    }

    /// <summary>On some atoms that the symmetry permutes.</summary>
    public async Task<Vec3[]> Forces(CorrectorState state, IReadOnlyList<int> atoms) => state.Forces(
        atoms, state.Configuration.Atoms.IsNonlocal ? await levels.Sum(variate => variate.ProjectorForces(state.Improved, state.Distinct(atoms)), (a, b) => Vec3.Add(a, b)) : []);

    /// <summary>Σ share · (an atom's free energy less the perfect crystal's), in a slipped block.</summary>
    public async Task<double> ExcessEnergy(CorrectorState state, IReadOnlyList<(int Atom, double Share)> atoms) =>
        SiteEnergies.Excess(state, await TaperedCrystal(), atoms.Select(item => item.Atom)).Zip(atoms, (energy, item) => item.Share * energy).Sum();

    private Task<Response> TaperedCrystal() => levels.Sum(variate => variate.TaperedCrystal(), (a, b) => a + b);

    private Task<Response> Density(TrialHamiltonian trial) => levels.Sum(variate => variate.Density(trial), (a, b) => a + b);
}
