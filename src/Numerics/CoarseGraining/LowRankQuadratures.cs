using Dft.Numerics.Corrector;
using Dft.Numerics.Energies;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.CoarseGraining;

/// <summary>
/// The ground state's quadratures (docs/method.md, "The ground state"). Each pass takes its basis from the
/// pass with the most similar Hamiltonian: the self-consistency loop's from the one before, and the coupling
/// integral's from the next lower λ. Both begin at the perfect crystal.
/// </summary>
/// <remarks>
/// A basis is large. So the checkpoint holds what each pass measured, but only the bases still to be used.
/// </remarks>
internal sealed class LowRankQuadratures(IStrand strand, CoreRegion region, Configuration first)
    : IQuadratures
{
    private const string Name = "pass";

    private readonly Predictor predictor = first.Predictor;
    private readonly LowRankSolver solver = new(strand, first.Predictor, region);

    private SpectralBounds bounds = SpectralBounds.For(
        region.Settings.Quadrature,
        first.Predictor.Bulk.LowestLevel,
        Math.Max(first.Predictor.Potential.Max(), first.BaselinePotential.Max())
    );

    /// <summary>The control variate, or null until it has been found within the present bounds.</summary>
    private LowRankSample? perfect;

    private StoredPass? latest;
    private StoredPass? latestCoupled;

    public int SpectrumWidenings { get; private set; }

    public async Task<Response> Density(TrialHamiltonian hamiltonian)
    {
        while (true)
        {
            if (perfect is null)
                await Calibrate();
            else if (await Sample(hamiltonian) is { } sample)
                return ResponseOf(sample, perfect);
        }
    }

    public Task<Thermal> ProjectorEnergy(TrialHamiltonian hamiltonian, Response response) =>
        Task.FromResult(new Thermal(response.ProjectorEnergy, Slope: 0));

    public Task<Vec3[]> Forces(CorrectorState state, ImmutableArray<int> resolved) =>
        Task.FromResult(state.ForcesOfLastPass(resolved));

    public void Save(SavedState state)
    {
        state.Put("spectrum widenings", SpectrumWidenings);
        new LowRankPass(bounds, perfect, latest!.Pass.Basis).Save(state, "perfect");

        // The state replaces every pass that the loop has stored.
        latest = new StoredPass(latest.Pass, place: null);
    }

    public void Restore(SavedState state)
    {
        SpectrumWidenings = state.Integer("spectrum widenings");
        var pass = LowRankPass.Restore(state, "perfect");
        bounds = pass.Seen;
        perfect = pass.Sample;
        latest = new StoredPass(pass, place: null);
    }

    private static Response ResponseOf(LowRankSample sample, LowRankSample perfect)
    {
        // The ground state has no temperature to differentiate by, and its energy needs no local part.
        var none = new double[sample.Density.Length];
        return new Response(Fields.Subtract(sample.Density, perfect.Density), none, none)
        {
            ProjectorEnergy = sample.ProjectorEnergy - perfect.ProjectorEnergy,
            ProjectorForces = [.. sample.ProjectorForces.Zip(perfect.ProjectorForces, (a, b) => a - b)],
        };
    }

    private async Task Calibrate()
    {
        var crystal = new TrialHamiltonian(predictor.Potential, region.Block.Defective, Coupling: 0);
        if (await Pass(crystal, from: null) is not { } calibration)
            return;

        latestCoupled?.DropBasis();
        latestCoupled = calibration;
        latest ??= new StoredPass(calibration.Pass, place: null);
        perfect = calibration.Pass.Sample;
    }

    /// <summary>Null if the spectrum passed the bounds.</summary>
    private async Task<LowRankSample?> Sample(TrialHamiltonian hamiltonian)
    {
        bool isCoupled = hamiltonian.Coupling < 1;
        StoredPass? earlier = isCoupled ? latestCoupled : latest;
        if (await Pass(hamiltonian, earlier) is not { } next)
            return null;

        earlier?.DropBasis();
        if (isCoupled)
            latestCoupled = next;
        else
            latest = next;

        return next.Pass.Sample;
    }

    /// <summary>Null if the spectrum passed the bounds, which are then widened.</summary>
    private async Task<StoredPass?> Pass(TrialHamiltonian hamiltonian, StoredPass? from)
    {
        double[] positions = Vec3.Flatten(hamiltonian.Atoms.Atoms.Select(atom => atom.Fractional));
        var box = region.Settings.Quadrature;
        double[] settings =
        [
            hamiltonian.Coupling,
            box.BoxHalfWidth,
            box.Order,
            region.Sampling.Points.Length,
        ];
        double[] question = [.. hamiltonian.Potential, .. positions, .. settings];
        IBookmark place = strand.Branch().Bookmark(LowRankPass.Kind, question);

        var pass = place.Stored is { } state
            ? LowRankPass.Restore(state, Name)
            : await solver.Solve(hamiltonian, bounds, from?.Pass.Basis ?? []);
        var stored = new StoredPass(pass, place);
        if (place.Stored is null)
            stored.Write();

        if (pass.Sample is not null)
            return stored;

        if (++SpectrumWidenings > SpectralBounds.MostWidenings)
            throw NotConvergedException.Spectrum(pass.Seen);

        bounds = pass.Seen;
        perfect = null;
        return null;
    }

    /// <summary>A pass, and its place in the checkpoint if it has one.</summary>
    private sealed class StoredPass(LowRankPass pass, IBookmark? place)
    {
        public LowRankPass Pass { get; private set; } = pass;

        public void Write()
        {
            var state = new SavedState(LowRankPass.Kind);
            Pass.Save(state, Name);
            place?.Save(state);
        }

        public void DropBasis()
        {
            if (Pass.Basis.IsEmpty)
                return;

            Pass = Pass with { Basis = [] };
            Write();
        }
    }
}
