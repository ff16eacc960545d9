using System.Runtime.Intrinsics;
using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Grids;

namespace Dft.Numerics.UnitCell;

/// <summary>
/// The orbitals of a periodic cell on a uniform grid, at every irreducible k-point, and sums over the
/// Brillouin zone (the paper, §6.1; docs/method.md, "The unit cell").
/// </summary>
internal sealed class BandStructure
{
    /// <summary>The bands that a first guess adds to those that it expects to hold electrons.</summary>
    public const int SpareBands = 3;

    /// <summary>Keeps the count of bands within an integer's range at any smearing.</summary>
    private const double MostBands = 1e9;

    /// <summary>
    /// The projectors' columns are summed over this many sets of k-points apart. A fixed number bounds the
    /// memory, and gives the same bits on any number of threads.
    /// </summary>
    private const int PartialSums = 8;

    private readonly Grid grid;
    private readonly FourierTransform fourier;
    private readonly double electrons;
    private readonly Broadening broadening;
    private readonly BlochKinetic kinetic;
    private readonly ImmutableArray<KPoint> points;
    private readonly Subspace[] subspaces;

    /// <summary>The sets of grid points that symmetry makes equivalent.</summary>
    private readonly Orbits orbits;

    private readonly TabulatedCloud[] clouds;
    private IStatistics? statistics;

    /// <param name="space">The cell's grid.</param>
    /// <param name="crystal">Its atoms.</param>
    /// <param name="settings">The stencil, the k-mesh and the step in occupation.</param>
    /// <param name="group">The operations that reduce the k-points.</param>
    /// <param name="earlier">
    /// The bands of the same cell and settings, with the atoms nearby. If they are at the same k-points,
    /// their orbitals are taken over as the first guess.
    /// </param>
    public BandStructure(
        FourierGrid space,
        Crystal crystal,
        UnitCellSettings settings,
        ImmutableArray<SymmetryOperation> group,
        BandStructure? earlier = null
    )
    {
        grid = space.Grid;
        fourier = space.Transform;
        electrons = crystal.Electrons;
        broadening = settings.Broadening;
        kinetic = new BlochKinetic(new Stencil(grid, settings.StencilOrder), grid.Counts);
        points = KMesh.Irreducible(settings.KMesh, group);
        orbits = new Orbits(grid.Counts, group);
        clouds = TabulatedCloud.Of(crystal, grid);

        if (earlier is not null && earlier.points.SequenceEqual(points))
        {
            subspaces = earlier.subspaces;
            statistics = earlier.statistics;
            return;
        }

        int bands = BandsFor(crystal, broadening);
        Subspace FirstGuess(int k) => new Subspace(kinetic.Energies(points[k].Fractional), bands);
        subspaces = Threads.Map(points.Length, FirstGuess);
    }

    /// <summary>The occupations that hold the cell's electrons in the last potential.</summary>
    public IStatistics Statistics =>
        statistics ?? throw new InvalidOperationException("No potential has been solved yet.");

    public double LowestLevel => subspaces.Min(subspace => subspace.Levels[0]);

    /// <inheritdoc cref="BandFilling.Gap"/>
    public double Gap => BandFilling.Gap(subspaces, electrons);

    /// <inheritdoc cref="BandFilling.Residual"/>
    public double Residual => BandFilling.Residual(subspaces, points);

    /// <summary>
    /// A first guess at the number of bands: the count of free-electron states up to the energy at which they
    /// are empty, and a few to spare. That count grows as the energy to the power 3/2.
    /// </summary>
    public static int BandsFor(Crystal crystal, Broadening broadening)
    {
        double fermiEnergy = Math.Pow(ElectronGas.FermiWavenumber(crystal.MeanDensity), 2) / 2;
        double emptyOverFermiEnergy = 1 + broadening.Reach / fermiEnergy;
        double states = crystal.Electrons / 2 * Math.Pow(emptyOverFermiEnergy, 1.5);
        return (int)Math.Min(MostBands, states) + SpareBands;
    }

    /// <summary>
    /// Brings the orbitals and the Fermi level up to date with a potential. A k-point whose highest band is
    /// not empty gains bands, and is solved again.
    /// </summary>
    public void Solve(double[] potential, double tolerance)
    {
        int[] unsolved = [.. Enumerable.Range(0, points.Length)];
        while (unsolved.Length > 0)
        {
            Threads.For(unsolved.Length, i => Improve(unsolved[i], potential, tolerance));
            double highestLevel = subspaces.Max(subspace => subspace.Levels[^1]);
            statistics = broadening.WithElectrons(electrons, Trace, LowestLevel, highestLevel);

            unsolved = [.. Enumerable.Range(0, points.Length).Where(NeedsMoreBands)];
            foreach (int k in unsolved)
                subspaces[k].Grow(BandFilling.BandsToAdd(subspaces[k]));
        }
    }

    /// <summary>Σ function(ε) over all states of one cell, both spins included.</summary>
    public double Trace(Func<double, double> function)
    {
        double sum = 0;
        for (int k = 0; k < points.Length; k++)
            sum += 2 * points[k].Weight * subspaces[k].Levels.Sum(function);
        return sum;
    }

    /// <summary>Σ function(ε) |ψ(x)|² over all states, both spins included (the paper, §2.7).</summary>
    public double[] Density(Func<double, double> function)
    {
        double[] DensityAt(int k)
        {
            double Weight(double level) => 2 * points[k].Weight * function(level) / grid.Volume;
            return subspaces[k].Density(Weight, fourier);
        }

        return orbits.Symmetrise(SumInOrder(Threads.Map(points.Length, DensityAt)));
    }

    /// <summary>The kinetic energy's derivative by strain, before symmetrisation.</summary>
    public Mat3 StrainDerivative()
    {
        Mat3 DerivativeAt(int k)
        {
            double[] population = subspaces[k].Population(Statistics.Occupation);
            return 2 * points[k].Weight * kinetic.StrainDerivative(points[k].Fractional, population);
        }

        return Mat3.Sum(Threads.Map(points.Length, DerivativeAt));
    }

    /// <summary>
    /// The energy, force and strain derivative of each atom's projectors, before symmetrisation
    /// (docs/method.md, "Projectors").
    /// </summary>
    /// <param name="atoms">The atoms, which need not be those that the orbitals were solved for.</param>
    /// <param name="function">f(ε), the occupation of a state.</param>
    public ProjectorTerm[] ProjectorTerms(Crystal atoms, Func<double, double> function)
    {
        if (!atoms.IsNonlocal)
            return new ProjectorTerm[atoms.Atoms.Length];

        TabulatedCloud[] probes = TabulatedCloud.Of(atoms, grid);
        int sets = Math.Min(PartialSums, points.Length);
        double[][][][] partialSums = Threads.Map(sets, firstK => ProjectorColumns(probes, function, firstK));

        ProjectorTerm TermOfAtom(int atom)
        {
            ProjectorCloud cloud = probes[atom].Cloud;
            var terms = new ProjectorTerm[cloud.Energies.Length];
            for (int projector = 0; projector < terms.Length; projector++)
            {
                double[] column = SumInOrder(partialSums.Select(columns => columns[atom][projector]));
                terms[projector] = cloud.Term(projector, column);
            }

            return ProjectorTerm.Sum(terms);
        }

        return Threads.Map(probes.Length, TermOfAtom);
    }

    private static double[] SumInOrder(IEnumerable<double[]> fields) =>
        fields.Aggregate((sum, field) => Fields.Add(sum, field));

    private static double[][] ZeroColumns(TabulatedCloud atom) =>
        Array.ConvertAll(atom.Cloud.Energies, _ => new double[atom.Indices.Length]);

    private void Improve(int k, double[] potential, double tolerance)
    {
        var projectors = new BlochProjectors(clouds, grid.Counts, points[k].Fractional);
        var hamiltonian = new PlaneWaveHamiltonian(fourier, subspaces[k].Kinetic, potential, projectors);

        // Until there is a Fermi level, the lowest bands count as full.
        int filled = statistics is null ? BandFilling.FilledBands(electrons) : 0;
        subspaces[k].Improve(hamiltonian, statistics, filled, tolerance);
    }

    private bool NeedsMoreBands(int k) =>
        Statistics.Importance(subspaces[k].Levels[^1]) > BandFilling.EmptyOccupation;

    /// <summary>One set of k-points' share of f(H) p, indexed by atom, projector p and point.</summary>
    private double[][][] ProjectorColumns(TabulatedCloud[] probes, Func<double, double> function, int firstK)
    {
        double[][][] columns = Array.ConvertAll(probes, ZeroColumns);
        for (int k = firstK; k < points.Length; k += PartialSums)
        {
            var projectors = new BlochProjectors(probes, grid.Counts, points[k].Fractional);
            void AddBlock(Complex4[] orbitals, Vector256<double> weights)
            {
                for (int atom = 0; atom < probes.Length; atom++)
                    projectors.AddColumns(atom, orbitals, weights, columns[atom]);
            }

            double weight = points[k].Weight / grid.Size;
            subspaces[k].VisitBlocks(level => weight * function(level), fourier, AddBlock);
        }

        return columns;
    }
}
