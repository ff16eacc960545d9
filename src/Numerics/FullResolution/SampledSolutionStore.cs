using Dft.Numerics.Potentials;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Scf;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.FullResolution;

/// <summary>Saves and restores the state of a relaxation at full resolution between two steps.</summary>
internal sealed class SampledSolutionStore(
    FullResolutionForceModel model,
    UnitCellProblem problem,
    QuadratureSetup quadrature
) : IWarmStartStore<SampledSolution>
{
    public string Kind => "full-resolution relaxation 1";

    public IEnumerable<double> Settings =>
        [Grid.X, Grid.Y, Grid.Z, quadrature.BoxHalfWidth, quadrature.Order];

    public IEnumerable<Ion> Species => problem.Reference.Species;

    public Vec3[] Sites => [.. problem.Reference.Atoms.Select(atom => atom.Fractional)];

    public Int3 Grid => problem.Settings.Grid;

    public void Save(SampledSolution warmStart, SavedState state)
    {
        var last = warmStart.Scf.State;
        state.Put("potential", last.Input.Potential);
        state.Put("Fermi level", last.Input.FermiLevel);
        state.PutBounds("bounds", last.Input.Bounds);
        state.Put("density", last.Density);
        state.Put("Fermi shift", last.FermiShift);
        state.Put("grand potential", last.GrandPotential);
        state.Put("entropy", last.Entropy);
        state.PutMixer(warmStart.Scf.Mixer);
    }

    /// <summary>The projectors' terms are left out: only a relaxation's last evaluation needs them.</summary>
    public SampledSolution Restore(SavedState state, Vec3[] displacements)
    {
        var last = new SampledState(
            new SampledInput(state.Numbers("potential"), state.Number("Fermi level"), state.Bounds("bounds")),
            state.Numbers("density"),
            state.Number("Fermi shift"),
            state.Number("grand potential"),
            state.Number("entropy")
        );
        var scf = new ScfResult<SampledState>(last, state.Mixer(), Residuals: [], Converged: true);
        return new SampledSolution(model.CellAt(displacements), scf, Projectors: []);
    }

    public double[] LatestPotential(SampledSolution warmStart) => warmStart.Scf.Mixer.Outputs[^1];

    public SampledSolution StartingFrom(SampledSolution warmStart, double[] potential) =>
        warmStart with
        {
            Scf = warmStart.Scf with { Mixer = warmStart.Scf.Mixer.LeadingTo(potential) },
        };
}
