using System.Numerics;
using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.UnitCell;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>The orbitals on a mesh at every irreducible k-point, and sums over them.</summary>
/// <remarks>
/// A crystal of pseudopotentials has a narrow spectrum, and takes the k-point solver's Chebyshev filter.
/// Cores, molecules and the Fermi-operator expansion take conjugate gradients (docs/finite-elements.md, "The
/// method").
/// </remarks>
internal sealed class MeshBands
{
    /// <summary>
    /// A column of the density matrix's root is empty if its norm is below this, times the square root of the
    /// k-point's weight.
    /// </summary>
    private const double EmptyNorm = 1e-6;

    private readonly MeshedAtoms system;
    private readonly UnitCellSettings settings;
    private readonly ImmutableArray<KPoint> points;

    /// <summary>The number of electrons that are not frozen.</summary>
    private readonly double electrons;

    // Each of these arrays has an entry for each k-point.
    private readonly OrbitalBasis[] bases;
    private readonly ISubspace[] subspaces;
    private readonly ISpectrum[] spectra;
    private readonly List<Complex4[]>[] frozenOrbitals;
    private readonly double[] frozenEnergies;

    private FermiDirac? statistics;

    /// <param name="system">The atoms and their mesh.</param>
    /// <param name="settings">The settings, which must have those of the finite elements.</param>
    /// <param name="points">The k-points.</param>
    /// <param name="envelope">A density. The first guesses at the orbitals are put where it is.</param>
    /// <param name="freezeCores">Whether the core orbitals are held at the free atoms'.</param>
    public MeshBands(
        MeshedAtoms system,
        UnitCellSettings settings,
        ImmutableArray<KPoint> points,
        double[] envelope,
        bool freezeCores
    )
    {
        this.system = system;
        this.settings = settings;
        this.points = points;
        bases = Threads.Map(Count, k => new OrbitalBasis(system.Enrichments, Wavevector(k)));
        frozenOrbitals = Threads.Map(Count, k => freezeCores ? FrozenCore.FreeAtomOrbitals(bases[k]) : []);
        frozenEnergies = new double[Count];
        spectra = new ISpectrum[Count];

        int frozenStates = freezeCores ? CoreStates : 0;
        electrons = system.Crystal.Electrons - 2 * frozenStates;
        subspaces = FirstGuesses(BandsFor(system.Crystal, settings) - frozenStates, envelope);
    }

    /// <summary>The Fermi-Dirac distribution that holds the electrons in the last potential.</summary>
    public FermiDirac Statistics =>
        statistics ?? throw new InvalidOperationException("No potential has been solved yet.");

    /// <summary>The number of k-points.</summary>
    public int Count => points.Length;

    /// <summary>The number of core orbitals in the cell, frozen or not.</summary>
    public int CoreStates => FrozenCore.StatesInCell(system.Crystal);

    public double LowestLevel => subspaces.Min(subspace => subspace.Levels.Min());

    /// <inheritdoc cref="BandFilling.Gap"/>
    public double Gap => BandFilling.Gap(subspaces, electrons);

    /// <inheritdoc cref="BandFilling.Residual"/>
    public double Residual => BandFilling.Residual(subspaces, points);

    /// <summary>The highest degree of any k-point's Fermi-operator expansion, or zero without one.</summary>
    public int ExpansionDegree =>
        spectra.OfType<SpectrumSplitting>().Select(spectrum => spectrum.Degree).DefaultIfEmpty().Max();

    /// <summary>
    /// Σ ω(ε) + μN, where ω is a state's grand potential, plus the energy of any frozen orbitals.
    /// </summary>
    public double BandEnergy
    {
        get
        {
            double frozenEnergy = SumOverSpinsAndKPoints(k => frozenEnergies[k]);
            return Trace(Statistics.GrandPotential) + Statistics.FermiLevel * electrons + frozenEnergy;
        }
    }

    private bool SplitsSpectrum => settings.FiniteElements!.SpectrumSplitting;

    /// <summary>A first guess at the number of bands that hold electrons, and a few to spare.</summary>
    public static int BandsFor(Crystal crystal, UnitCellSettings settings)
    {
        if (settings.FiniteElements!.Isolated)
            return BandFilling.FilledBands(crystal.Electrons) + BandStructure.SpareBands;

        int valenceBands = BandStructure.BandsFor(FrozenCore.Valence(crystal), settings.Broadening);
        return valenceBands + FrozenCore.StatesInCell(crystal);
    }

    public OrbitalBasis Basis(int k) => bases[k];

    public ISubspace Subspace(int k) => subspaces[k];

    /// <summary>
    /// Brings the orbitals and the Fermi level up to date with a potential. A k-point whose highest band is
    /// not empty gains bands, and is solved again.
    /// </summary>
    /// <param name="potential">The potential, as <see cref="MeshHamiltonian"/> takes it.</param>
    /// <param name="tolerance">The orbitals' residual to reach.</param>
    public void Solve(double[][] potential, double tolerance)
    {
        int[] unsolved = [.. Enumerable.Range(0, Count)];
        while (unsolved.Length > 0)
        {
            Threads.For(unsolved.Length, i => Improve(unsolved[i], potential, tolerance));
            double highestLevel = subspaces.Max(subspace => subspace.Levels.Max());
            statistics = FermiDirac.WithElectrons(
                electrons,
                settings.Smearing,
                Trace,
                LowestLevel,
                highestLevel
            );

            unsolved = [.. Enumerable.Range(0, Count).Where(NeedsMoreBands)];
            foreach (int k in unsolved)
                subspaces[k].Grow(BandFilling.BandsToAdd(subspaces[k]));
        }
    }

    /// <summary>Σ function(ε) over the states that are not frozen, both spins included.</summary>
    public double Trace(Func<double, double> function) =>
        SumOverSpinsAndKPoints(k => spectra[k].Trace(function));

    /// <summary>
    /// The columns a of a square root of the density matrix at a k-point. They carry the occupations, the
    /// k-point's weight and both spins, so that ρ = Σ |a|². Empty blocks are left out.
    /// </summary>
    public List<Complex4[]> Occupied(int k) => CombineOrbitals(k, DensityMatrixRoot(k));

    /// <summary>H a, within the subspace, for each column a of <see cref="Occupied"/>.</summary>
    public List<Complex4[]> EnergyWeighted(int k)
    {
        Matrix<Complex> hamiltonian = subspaces[k] is ConjugateGradients solver
            ? solver.Projected
            : spectra[k].Of(level => level);
        return CombineOrbitals(k, hamiltonian * DensityMatrixRoot(k));
    }

    /// <summary>The density of all the electrons, before symmetrisation.</summary>
    /// <returns>The density, followed if wanted by its slope along each axis.</returns>
    public double[][] Density(bool withSlopes)
    {
        IEnumerable<Complex4[]> Columns(int k) => Occupied(k).Concat(FullyOccupied(k, frozenOrbitals[k]));
        return OrbitalDensity.Sum(bases, k => Paired(k, Columns(k)), withSlopes);
    }

    /// <summary>The density of two electrons in each of some orbitals, before symmetrisation.</summary>
    /// <param name="orbitalsAt">Gives the orthonormal orbitals at each k-point.</param>
    public double[][] DensityOfFull(Func<int, List<Complex4[]>> orbitalsAt) =>
        OrbitalDensity.Sum(bases, k => Paired(k, FullyOccupied(k, orbitalsAt(k))), withSlopes: false);

    /// <summary>
    /// Where the orbitals are real, packs each two blocks into one, as its real and imaginary parts. That
    /// halves the work, and leaves sums of squares the same.
    /// </summary>
    public IEnumerable<Complex4[]> Paired(int k, IEnumerable<Complex4[]> blocks)
    {
        bool orbitalsAreReal = bases[k].IsReal && subspaces[k] is ConjugateGradients;
        return orbitalsAreReal ? blocks.Chunk(2).Select(PackRealBlocks) : blocks;
    }

    private static Complex4[] PackRealBlocks(Complex4[][] pair)
    {
        if (pair.Length == 1)
            return pair[0];
        return [.. pair[0].Zip(pair[1], (first, second) => new Complex4(first.Re, second.Re))];
    }

    private Vec3 Wavevector(int k) => 2 * Math.PI * points[k].Fractional * system.Crystal.Cell.Dual;

    private double SumOverSpinsAndKPoints(Func<int, double> valueAt)
    {
        double sum = 0;
        for (int k = 0; k < Count; k++)
            sum += 2 * points[k].Weight * valueAt(k);
        return sum;
    }

    /// <summary>Chooses the eigensolver, and starts it at each k-point.</summary>
    private ISubspace[] FirstGuesses(int bands, double[] envelope)
    {
        bool hasNarrowSpectrum = system.Mesh.Periodic && system.Mesh.HasDiagonalMass;
        if (hasNarrowSpectrum && !SplitsSpectrum)
        {
            var waves = new PlaneWaves(system.Mesh);
            ISubspace StartFilter(int k) => new Subspace(waves.Kinetic(bases[k].K), bands, waves.ToModes);
            return Threads.Map(Count, StartFilter);
        }

        ISubspace StartConjugateGradients(int k)
        {
            var trial = new TrialOrbitals(bases[k], envelope);
            bool diagonalise = !SplitsSpectrum;
            var solver = new ConjugateGradients(bases[k], trial.Block, frozenOrbitals[k], diagonalise);
            solver.Grow(bands);
            return solver;
        }

        return Threads.Map(Count, StartConjugateGradients);
    }

    private void Improve(int k, double[][] potential, double tolerance)
    {
        var hamiltonian = new MeshHamiltonian(bases[k], potential, system.Projectors);

        // Until there is a Fermi level, the lowest bands count as full.
        int filled = statistics is null ? BandFilling.FilledBands(electrons) : 0;
        subspaces[k].Improve(hamiltonian, statistics, filled, tolerance);
        spectra[k] = Spectrum(k);
        if (frozenOrbitals[k].Count > 0)
            frozenEnergies[k] = FrozenEnergy(k, hamiltonian);
    }

    private ISpectrum Spectrum(int k)
    {
        if (!SplitsSpectrum)
            return new Eigenvalues(subspaces[k].Levels);

        // Frozen cores are outside the subspace already.
        int coreStates = frozenOrbitals[k].Count > 0 ? 0 : CoreStates;
        var solver = (ConjugateGradients)subspaces[k];
        return new SpectrumSplitting(solver.Projected, coreStates, settings.Smearing);
    }

    /// <summary>Σ ⟨ψ|H|ψ⟩ over the frozen orbitals at a k-point.</summary>
    private double FrozenEnergy(int k, MeshHamiltonian hamiltonian)
    {
        List<Complex4[]> images = OrbitalAlgebra.ZeroBlocks(frozenOrbitals[k].Count, bases[k].Size);
        var solver = (ConjugateGradients)subspaces[k];
        solver.Apply(hamiltonian, frozenOrbitals[k], images);
        return OrbitalAlgebra.InnerProducts(frozenOrbitals[k], images).Trace().Real;
    }

    private bool NeedsMoreBands(int k)
    {
        double highestLevel = subspaces[k].Levels.Max();

        // Above zero a molecule's states are those of its box, and have no end.
        bool isPhysical = system.Mesh.Periodic || highestLevel < 0;
        return isPhysical && Statistics.Occupation(highestLevel) > BandFilling.EmptyOccupation;
    }

    /// <summary>Orbitals times √(2w), for two spins and the k-point's weight w.</summary>
    private IEnumerable<Complex4[]> FullyOccupied(int k, IEnumerable<Complex4[]> orbitals)
    {
        double amplitude = Math.Sqrt(2 * points[k].Weight);
        return orbitals.Select(block => Array.ConvertAll(block, value => amplitude * value));
    }

    /// <summary>√(2w f(H)) in the subspace, without the empty columns at its end.</summary>
    private Matrix<Complex> DensityMatrixRoot(int k)
    {
        double weight = points[k].Weight;
        Matrix<Complex> root = spectra[k].Of(level => Math.Sqrt(2 * weight * Statistics.Occupation(level)));
        double[] norms = root.ColumnNorms(2).ToArray();
        int lastOccupied = Array.FindLastIndex(norms, norm => norm > EmptyNorm * Math.Sqrt(weight));
        return root.SubMatrix(0, root.RowCount, 0, Math.Max(0, lastOccupied) + 1);
    }

    /// <summary>One combination of a k-point's orbitals for each column of coefficients.</summary>
    private List<Complex4[]> CombineOrbitals(int k, Matrix<Complex> coefficients)
    {
        int blocks = OrbitalAlgebra.BlocksFor(coefficients.ColumnCount);
        List<Complex4[]> combinations = OrbitalAlgebra.ZeroBlocks(blocks, bases[k].Size);
        OrbitalAlgebra.Rotate(subspaces[k].Blocks, coefficients, combinations);
        return combinations;
    }
}
