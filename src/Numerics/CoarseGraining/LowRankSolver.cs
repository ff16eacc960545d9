using Dft.Numerics.Corrector;
using Dft.Numerics.LowRank;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.CoarseGraining;

/// <summary>
/// Finds the density matrix of one Hamiltonian in the sampled region, from a basis that suits a similar one.
/// The matrix's columns span a better basis, so each pass is also a step of a subspace iteration.
/// </summary>
internal sealed class LowRankSolver(IWorkers workers, Predictor predictor, CoreRegion region)
{
    /// <summary>The passes that turn noise into a basis.</summary>
    public const int LearningPasses = 1;

    /// <summary>
    /// The step's own series has nearly ended at the degree. Its last terms are tapered all the same, since a
    /// sudden end would give every state of the grid a small occupation, and the matrix a high rank.
    /// </summary>
    private const double UntaperedShare = 0.8;

    /// <summary>
    /// A basis is too small if it leaves out a state with more than this weight in the region. With weights
    /// of 3 × 10⁻³ and 9 × 10⁻⁴, a vacancy in Mg was 4.5 and 2 meV low.
    /// </summary>
    private const double LargestMissedWeight = 8e-3;

    /// <summary>A basis that is too small gains this share of its size.</summary>
    private const double Growth = 0.15;

    private readonly LowRankSettings settings = (LowRankSettings)region.Settings;

    private readonly LowRankSampling sampling = new(
        region.Block,
        region.Sampling,
        region.Settings.Quadrature,
        region.Resolved
    );

    /// <param name="trial">The Hamiltonian.</param>
    /// <param name="bounds">They are thought to hold its spectrum.</param>
    /// <param name="basis">That of an earlier pass. If it is empty, one is learnt from noise.</param>
    public async Task<LowRankPass> Solve(
        TrialHamiltonian trial,
        SpectralBounds bounds,
        ImmutableArray<Bundle> basis
    )
    {
        int degree = settings.Quadrature.Degree;
        var occupation = ChebyshevSeries.Tapered(
            predictor.Statistics.Occupation,
            bounds,
            degree,
            UntaperedShare
        );
        int passesToLearn = basis.IsEmpty ? LearningPasses : 0;
        if (basis.IsEmpty)
            basis = [.. Noise(first: 0, settings.BundlesFor(region.Block, region.Sampling))];

        while (true)
        {
            var answers = await workers.Apply(sampling.Work(trial, occupation, basis));
            var wider = bounds.WidenedFor(answers.Select(answer => answer.Seen));
            if (wider != bounds)
                return new LowRankPass(wider, Sample: null, Basis: []);

            Bundle[] columns = sampling.ColumnsOfMatrix(answers);
            var next = OrbitBasis.Spanning(columns, sampling.Symmetry);
            if (passesToLearn > 0)
            {
                basis = next.Vectors;
                passesToLearn--;
            }
            else if (next.LastNorm > LargestMissedWeight)
            {
                basis = Grown(next.Vectors);
                passesToLearn = 1;
            }
            else
            {
                var matrix = new LowRankMatrix(basis, columns, sampling.Symmetry);
                return new LowRankPass(bounds, sampling.Measure(matrix, trial), next.Vectors);
            }
        }
    }

    private ImmutableArray<Bundle> Grown(ImmutableArray<Bundle> basis)
    {
        var added = Noise(basis.Length, (int)Math.Ceiling(Growth * basis.Length));
        return OrbitBasis.Spanning([.. basis, .. added], sampling.Symmetry).Vectors;
    }

    private IEnumerable<Bundle> Noise(int first, int count) =>
        Enumerable.Range(first, count).Select(seed => Bundle.Noise(sampling.Points, seed));
}
