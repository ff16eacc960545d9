using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Potentials;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.CoarseGraining;

/// <summary>
/// Saves and restores the state of a <see cref="CoarseGrainedRelaxation"/> between two steps.
/// </summary>
internal sealed class CoreStateStore(CorrectorSolver corrector, ISurroundings surroundings)
    : IWarmStartStore<CoreState>
{
    public string Kind => "coarse-grained relaxation 1";

    public IEnumerable<double> Settings
    {
        get
        {
            var (settings, _, sampling, _) = corrector.Region;
            var box = settings.Quadrature;
            double wideBox = settings.WideBox?.BoxHalfWidth ?? 0;
            return [Grid.X, Grid.Y, Grid.Z, sampling.Points.Length, box.BoxHalfWidth, box.Order, wideBox];
        }
    }

    public IEnumerable<Ion> Species => Block.Defective.Species;

    public Vec3[] Sites => [.. corrector.Region.Resolved.Select(atom => Block.Sites[atom].In(Block.Host))];

    public Int3 Grid => corrector.Predictor.Space.Grid.Counts;

    private DefectBlock Block => corrector.Region.Block;

    public void Save(CoreState warmStart, SavedState state)
    {
        var electrons = warmStart.Electrons!;
        state.PutVectors("block atoms", electrons.Configuration.Atoms.Atoms.Select(atom => atom.Fractional));
        state.Put("potential", electrons.Potential);
        state.Put("density", electrons.Density);
        state.Put("sampled density", electrons.Response.Density);
        state.Put("sampled smearing derivative", electrons.Response.SmearingDerivative);
        state.Put("sampled grand potential", electrons.Response.GrandPotential);
        state.PutMixer(electrons.Mixer);
        state.PutWork(warmStart.Work);
        ResolvedAtom.Save(warmStart.ResolvedAtoms, state, "resolved");
        corrector.Save(state);
        surroundings.Save(state);
    }

    public CoreState Restore(SavedState state, Vec3[] displacements)
    {
        Crystal atoms = AtomsAt(state.Vectors("block atoms"));
        var configuration = corrector.Predict(atoms);
        corrector.Restore(state, configuration);
        surroundings.Restore(state, displacements);

        var response = new Response(
            state.Numbers("sampled density"),
            state.Numbers("sampled smearing derivative"),
            state.Numbers("sampled grand potential")
        );
        var electrons = new CorrectorState(
            configuration,
            state.Numbers("potential"),
            response,
            state.Numbers("density"),
            state.Mixer()
        );
        return new CoreState(
            atoms,
            electrons,
            state.Work(),
            ResolvedAtom.Restore(state, "resolved", [.. Species])
        );
    }

    public double[] LatestPotential(CoreState warmStart)
    {
        var electrons = warmStart.Electrons!;
        return Fields.Subtract(electrons.Mixer.Outputs[^1], electrons.Configuration.BaselinePotential);
    }

    public CoreState StartingFrom(CoreState warmStart, double[] potential)
    {
        var electrons = warmStart.Electrons!;
        double[] whole = Fields.Add(electrons.Configuration.BaselinePotential, potential);
        return warmStart with { Electrons = electrons with { Mixer = electrons.Mixer.LeadingTo(whole) } };
    }

    private Crystal AtomsAt(Vec3[] fractional)
    {
        var moved = Block.Defective.Atoms.Zip(fractional, (atom, at) => atom with { Fractional = at });
        return Block.Defective with { Atoms = [.. moved] };
    }
}
