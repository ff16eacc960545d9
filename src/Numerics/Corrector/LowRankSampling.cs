using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;
using Dft.Numerics.LowRank;
using Dft.Numerics.Potentials;
using Dft.Numerics.Quadrature;

namespace Dft.Numerics.Corrector;

/// <summary>What one Hamiltonian's density matrix gives.</summary>
/// <param name="Density">ρ̃ at the sampling points.</param>
/// <param name="ProjectorEnergy">That of the projectors that the defects add, less those removed.</param>
/// <param name="ProjectorForces">The force on each resolved atom through its projectors.</param>
internal sealed record LowRankSample(double[] Density, double ProjectorEnergy, Vec3[] ProjectorForces);

/// <summary>
/// Samples every point around point defects at once (docs/method.md, "The ground state"). Let w² be the
/// sampling points' fade. The matrix A = w f(H) w has a low rank, since few states fit in the region. So it
/// follows from its columns on a basis of a few vectors for each atom, and each column is one quadrature.
/// </summary>
/// <remarks>It runs no quadrature itself: it makes the work, and then measures the matrix.</remarks>
internal sealed class LowRankSampling
{
    private const int ElectronsPerState = 2;

    private readonly DefectBlock block;
    private readonly SamplingPoints sampling;
    private readonly ImmutableArray<int> resolved;
    private readonly ProjectorProbes projectors;
    private readonly ColumnSetup setup;

    /// <summary>w at each of the region's points.</summary>
    private readonly float[] weights;

    /// <param name="block">The block of cells and its defects.</param>
    /// <param name="sampling">Its points, every one of which is sampled.</param>
    /// <param name="quadrature">The stencil, and the radius of the box.</param>
    /// <param name="resolved">The atoms whose forces are wanted.</param>
    public LowRankSampling(
        DefectBlock block,
        SamplingPoints sampling,
        QuadratureSetup quadrature,
        ImmutableArray<int> resolved
    )
    {
        this.block = block;
        this.sampling = sampling;
        this.resolved = resolved;
        projectors = new ProjectorProbes(block, block.CellGrid);
        ImmutableArray<int> region = [.. Enumerable.Range(0, block.Grid.Size).Where(sampling.Includes)];
        var box = SamplingPoints.IndicesWithin(block, quadrature.BoxHalfWidth);
        setup = new ColumnSetup(block.CellGrid, quadrature.StencilOrder, box, region);
        weights = [.. region.Select(index => (float)Math.Sqrt(sampling.FadeOf(index)))];
        Symmetry = new RegionSymmetry(Counts, region, [.. sampling.Group.Select(block.InBlockUnits)]);
    }

    public RegionSymmetry Symmetry { get; }

    /// <summary>The number of points in the region.</summary>
    public int Points => weights.Length;

    private Int3 Counts => block.Grid.Counts;

    /// <summary>The quadratures f(H) w u, for each vector u of a basis.</summary>
    public ColumnWork Work(TrialHamiltonian trial, ChebyshevSeries occupation, IEnumerable<Bundle> basis)
    {
        var local = PotentialField.From(Counts, trial.Potential);
        var potential = local with { Nonlocal = projectors.PotentialOfBlock(trial) };
        return new ColumnWork(setup, occupation, potential, [.. basis.Select(u => u.Times(weights))]);
    }

    /// <summary>A u, from the answers to the <see cref="Work"/>.</summary>
    public Bundle[] ColumnsOfMatrix(IEnumerable<Columns> answers) =>
        [.. answers.Select(answer => answer.Values.Times(weights))];

    /// <summary>
    /// Forces are found only at the two ends of the coupling integral. At λ = 0 they are those on the host's
    /// atoms, at rest on the same sites.
    /// </summary>
    public LowRankSample Measure(LowRankMatrix matrix, TrialHamiltonian trial)
    {
        int[] places = [.. sampling.Points.Select(PlaceOf)];
        double scale = ElectronsPerState / block.CellGrid.PointVolume;
        double Density(double diagonal, int place) => scale * diagonal / weights[place] / weights[place];

        double energy = block.Exchanges.Sum(exchange =>
            exchange.Sign * TermOf(matrix, AtomOn(exchange.Site, exchange.Ion)).Energy
        );

        Atom? AtomThatFeelsForce(int atom) =>
            trial.Coupling switch
            {
                1 => trial.Atoms.Atoms[atom],
                0 when block.Sites[atom] is { IsInterstitial: false } site => AtomOn(
                    site,
                    block.Host.Atoms[site.Basis].Ion
                ),
                _ => null,
            };

        var forces = new Vec3[block.Sites.Length];
        Threads.For(resolved.Length, slot =>
        {
            if (AtomThatFeelsForce(resolved[slot]) is { } atom)
                forces[resolved[slot]] = TermOf(matrix, atom).Force;
        });
        var symmetric = block.Symmetrise(sampling.Group, forces);
        return new LowRankSample(
            [.. matrix.Diagonal(places).Zip(places, Density)],
            energy,
            [.. resolved.Select(atom => symmetric[atom])]
        );
    }

    private Atom AtomOn(Site site, Ion ion) => new(ion, site.In(block.Host).Over(block.Repeat));

    /// <summary>A grid point's place in the region. It is negative if the point is outside.</summary>
    private int PlaceOf(Int3 point) => setup.Region.BinarySearch(Counts.IndexOf(point));

    /// <summary>The energy and force of an atom's projectors p, from f(H) p = w⁻¹ A w⁻¹ p.</summary>
    private ProjectorTerm TermOf(LowRankMatrix matrix, Atom atom)
    {
        if (!atom.Ion.IsNonlocal)
            return default;

        var position = atom.Fractional.Times(Counts);
        var cloud = new ProjectorCloud(projectors.SetOf(atom.Ion), block.CellGrid.Steps, position);
        int[] places = Array.ConvertAll(cloud.Points, PlaceOf);
        if (places.Any(place => place < 0))
        {
            throw new CalculationException(
                "a resolved atom's projectors reach past the sampled points; raise numerics.sampled_radius"
            );
        }

        ProjectorTerm TermOfProjector(int projector)
        {
            float[] p = [.. cloud.Values(projector).Zip(places, (value, at) => (float)value / weights[at])];
            double[] product = matrix.UnsymmetrisedProduct(places, p);
            return cloud.Term(projector, [.. product.Zip(places, (value, at) => value / weights[at])]);
        }

        return ProjectorTerm.Sum(Enumerable.Range(0, cloud.Energies.Length).Select(TermOfProjector));
    }
}
