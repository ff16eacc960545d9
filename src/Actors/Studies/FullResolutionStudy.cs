using System.Diagnostics;
using Dft.Actors.Coordination;
using Dft.Numerics.Algebra;
using Dft.Numerics.Energies;
using Dft.Numerics.FullResolution;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Studies;

/// <summary>A periodic cell by a quadrature at every grid point, with its atoms relaxed if that is asked for.</summary>
internal sealed class FullResolutionStudy(IWorkers workforce, Notebook notebook)
{
    public async Task Run(Study study)
    {
        var rules = new Rules(study);
        var (settings, quadrature) = rules.FullResolution();
        var problem = new UnitCellProblem(study.Crystal, study.Deformation, settings);
        var (crystal, cell) = (problem.Crystal, new SampledCell(problem, quadrature));
        var census = new Census(settings.Grid.Product, cell.DistinctPoints, cell.SymmetryOperations, settings.Grid.Product, crystal.Atoms.Length);
        notebook.Note(found => found with { Atoms = crystal.Atoms.Length, CellSettings = settings, Quadrature = quadrature, Census = census });

        var state = await Converge("self-consistency", cell, cell.FirstGuess(), settings);
        var (unrelaxed, projectors) = (cell.FreeEnergy(state).Value, await Ask(state.Neutral, cell.Projectors));
        var relaxation = study.Relax ? Relaxation.From(SpringModel.Free(crystal), Element.WithoutDrift(cell.Forces(state, projectors))) : null;
        while (relaxation?.LargestForce > rules.ForceTolerance)
        {
            if (relaxation.Steps == rules.MaxRelaxationSteps) throw NotConvergedException.Atoms(relaxation.LargestForce, relaxation.Steps);
            notebook.Note(found => found with { Path = found.Path.Add(ResolvedAtom.All(cell.Crystal, relaxation.Forces)) });
            notebook.CountStep();
            relaxation = relaxation.Moved();
            cell = new(problem with { Reference = study.Crystal with { Atoms = crystal.Displaced(relaxation.Displacements).Atoms } }, quadrature);
            state = await Converge($"relaxation step {relaxation.Steps}, self-consistency", cell, state.Next with { Mixer = PulayMixer.Empty }, settings);
            projectors = await Ask(state.Neutral, cell.Projectors);
            relaxation = relaxation.Feeling(Element.WithoutDrift(cell.Forces(state, projectors)));
        }

        notebook.Report(new("stress"));
        Thermal energy = cell.FreeEnergy(state), perAtom = 1.0 / crystal.Atoms.Length * energy;
        var stress = cell.Stress(state, projectors, await Ask(state.Neutral, cell.KineticStrainDerivative));
        notebook.Note(found => found with
        {
            Bulk = new(perAtom, state.FermiLevel, stress),
            FreeEnergyPerAtom = perAtom.Value,
            RelaxationEnergy = study.Relax ? energy.Value - unrelaxed : null,
            ResolvedAtoms = ResolvedAtom.All(cell.Crystal, relaxation?.Forces ?? cell.Forces(state, projectors)),
            Fields = new(problem.Grid, Int3.One, cell.Crystal, state.Density, state.Input.Potential, state.FermiLevel),
        });
    }

    private async Task<Iterate> Converge(string stage, SampledCell cell, Guess guess, UnitCellSettings settings)
    {
        notebook.Report(new(stage));
        for (int iteration = 1; ; iteration++)
        {
            long started = Stopwatch.GetTimestamp();
            var state = await Ask(guess, cell.Iteration);
            notebook.Report(new(stage, iteration, state.Residual, Stopwatch.GetElapsedTime(started) * (Progress.IterationsLeft(state.Residual, settings.Tolerance) + 2)));
            if (state.Residual <= settings.Tolerance) return state;
            if (iteration >= settings.MaxIterations || !double.IsFinite(state.Residual)) throw NotConvergedException.Loop(stage, state.Residual, iteration, settings.Tolerance);
            guess = state.Next;
        }
    }

    private Task<TAnswer> Ask<TAnswer>(Guess guess, Func<Guess, QuadratureQuery<TAnswer>> ask) => Questions.Ask(workforce, guess.Bounds, bounds => ask(guess with { Bounds = bounds }));
}
