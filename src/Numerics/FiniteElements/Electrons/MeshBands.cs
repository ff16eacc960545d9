using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.UnitCell;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>
/// The orbitals of a mesh at every irreducible k-point, and sums over them. A crystal of pseudopotentials has a narrow spectrum, and
/// takes the k-point solver's Chebyshev filter. Cores, molecules and the Fermi-operator expansion take conjugate gradients.
/// </summary>
internal sealed class MeshBands
{
    /// <summary>The densities of this many sets of k-points are summed apart, which bounds the memory and fixes the order of the sums.</summary>
    private const int PartialSums = 4;

    private readonly MeshedAtoms system;
    private readonly UnitCellSettings settings;
    private readonly ImmutableArray<KPoint> points;
    private readonly OrbitalBasis[] bases;
    private readonly ISubspace[] subspaces;
    private readonly ISpectrum[] spectra;
    private readonly List<Complex4[]>[] frozen;
    private readonly double[] frozenEnergies;
    private readonly double electrons;
    private FermiDirac? statistics;

    /// <param name="system">The atoms and their mesh.</param>
    /// <param name="settings">The settings.</param>
    /// <param name="points">The k-points.</param>
    /// <param name="envelope">A density, where the first guesses are put.</param>
    /// <param name="freezeCores">Whether the core orbitals are held at the free atoms'.</param>
    public MeshBands(MeshedAtoms system, UnitCellSettings settings, ImmutableArray<KPoint> points, double[] envelope, bool freezeCores)
    {
        (this.system, this.settings, this.points) = (system, settings, points);
        bases = Threads.Map(points.Length, k => new OrbitalBasis(system.Enrichments, 2 * Math.PI * points[k].Fractional * system.Crystal.Cell.Dual));
        frozen = Threads.Map(points.Length, k => freezeCores ? FrozenCore.Orbitals(bases[k]) : []);
        electrons = system.Crystal.Electrons - (freezeCores ? 2 * CoreStates : 0);
        int bands = BandsFor(system.Crystal, settings) - (freezeCores ? CoreStates : 0);
        var waves = system.Mesh is { Periodic: true, HasDiagonalMass: true } && !Splitting ? new PlaneWaves(system.Mesh) : null;
        subspaces = Threads.Map<ISubspace>(points.Length, k =>
        {
            if (waves is not null) return new Subspace(waves.Kinetic(bases[k].K), bands, waves.ToModes);
            var descent = new ConjugateGradients(bases[k], seed => Trial(bases[k], envelope, seed), frozen[k], diagonalise: !Splitting);
            descent.Grow(bands);
            return descent;
        });
        (spectra, frozenEnergies) = (new ISpectrum[points.Length], new double[points.Length]);
    }

    public FermiDirac Statistics => statistics ?? throw new InvalidOperationException("No potential has been solved yet.");

    public int Count => points.Length;

    public int CoreStates => system.Crystal.Atoms.Sum(atom => FrozenCore.States(atom.Ion));

    public double LowestLevel => subspaces.Min(subspace => subspace.Levels.Min());

    /// <summary>The gap above the band that the electrons would just fill, or zero in a metal.</summary>
    public double Gap => electrons % 2 != 0 ? 0 : Math.Max(0, subspaces.Min(s => s.Levels.Order().ElementAt(Filled)) - subspaces.Max(s => s.Levels.Order().ElementAt(Filled - 1)));

    public double Residual => Math.Sqrt(points.Select((point, k) => point.Weight * Math.Pow(subspaces[k].Residual, 2)).Sum());

    public int ExpansionDegree => spectra.OfType<SpectrumSplitting>().Select(spectrum => spectrum.Degree).DefaultIfEmpty().Max();

    /// <summary>Σ ω(ε) + μN, and the energy of any frozen orbitals.</summary>
    public double BandEnergy => Trace(Statistics.GrandPotential) + Statistics.FermiLevel * electrons + points.Select((point, k) => 2 * point.Weight * frozenEnergies[k]).Sum();

    private bool Splitting => settings.FiniteElements!.SpectrumSplitting;

    private int Filled => (int)Math.Ceiling(electrons / 2);

    /// <summary>A first guess at the bands that hold electrons, and a few to spare.</summary>
    public static int BandsFor(Crystals.Crystal crystal, UnitCellSettings settings) => settings.FiniteElements!.Isolated ? (int)Math.Ceiling(crystal.Electrons / 2) + 3
        : BandStructure.BandsFor(FrozenCore.Valence(crystal), settings.Smearing) + crystal.Atoms.Sum(atom => FrozenCore.States(atom.Ion));

    public OrbitalBasis Basis(int k) => bases[k];

    public ISubspace Subspace(int k) => subspaces[k];

    /// <summary>Brings the orbitals and the Fermi level up to date with a potential.</summary>
    public void Solve(double[][] potential, double tolerance)
    {
        for (int[] stale = [.. Enumerable.Range(0, Count)]; stale.Length > 0;)
        {
            Threads.For(stale.Length, i => Improve(stale[i], new(bases[stale[i]], potential, system.Projectors), tolerance));
            statistics = FermiDirac.Holding(electrons, settings.Smearing, Trace, LowestLevel, subspaces.Max(subspace => subspace.Levels.Max()));

            // Above zero a molecule's states are those of its box, and have no end.
            stale = [.. Enumerable.Range(0, Count).Where(k => subspaces[k].Levels.Max() is var top && Statistics.Occupation(top) > BandStructure.EmptyBand && (system.Mesh.Periodic || top < 0))];
            foreach (int k in stale) subspaces[k].Grow(1 + subspaces[k].Levels.Length / 8);
        }
    }

    /// <summary>Σ function(ε) over the states that are not frozen, spin included.</summary>
    public double Trace(Func<double, double> function) => points.Select((point, k) => 2 * point.Weight * spectra[k].Trace(function)).Sum();

    /// <summary>The columns a of a root of the density matrix at a k-point, with its weight and spin, so that ρ = Σ |a|². Empty blocks are left out.</summary>
    public List<Complex4[]> Occupied(int k) => Combine(k, Root(k));

    /// <summary>H a for each of those, within the subspace.</summary>
    public List<Complex4[]> EnergyWeighted(int k) => Combine(k, (subspaces[k] is ConjugateGradients descent ? descent.Projected : spectra[k].Of(level => level)) * Root(k));

    /// <summary>Σ |a|² over some orbitals at each k-point, before symmetrisation, and its slopes if they are wanted.</summary>
    public double[][] Density(bool withSlopes, Func<int, IEnumerable<Complex4[]>> orbitals)
    {
        var quadrature = system.Quadrature;
        return Threads.Map(Math.Min(PartialSums, Count), first =>
        {
            double[][] sum = [.. Enumerable.Range(0, withSlopes ? 4 : 1).Select(_ => new double[quadrature.Size])];
            for (int k = first; k < Count; k += PartialSums)
            {
                foreach (var block in Paired(k, orbitals(k)))
                {
                    using var expanded = bases[k].Expand(block);
                    quadrature.Sweep(withSlopes, (patch, field) =>
                    {
                        expanded.Evaluate(patch, field);
                        AddSquares(patch, field, sum);
                    });
                }
            }

            return sum;
        }).Aggregate((sum, share) => [.. sum.Zip(share, (a, b) => Fields.Add(a, b))]);
    }

    /// <summary>The density of all the electrons.</summary>
    public double[][] Density(bool withSlopes) => Density(withSlopes, k => Occupied(k).Concat(Weighted(k, frozen[k])));

    /// <summary>Full orbitals, times the root of a k-point's weight and of the spin's two.</summary>
    public IEnumerable<Complex4[]> Weighted(int k, IEnumerable<Complex4[]> orbitals) => orbitals.Select(block => Array.ConvertAll(block, value => Math.Sqrt(2 * points[k].Weight) * value));

    /// <summary>Where orbitals are real, two blocks as the parts of one: sums of squares are the same.</summary>
    public IEnumerable<Complex4[]> Paired(int k, IEnumerable<Complex4[]> blocks) => bases[k].K != default || subspaces[k] is not ConjugateGradients ? blocks
        : blocks.Chunk(2).Select(pair => pair is [var a, var b] ? [.. a.Zip(b, (first, second) => new Complex4(first.Re, second.Re))] : pair[0]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddSquares(Patch patch, PatchField field, double[][] sum)
    {
        for (int i = 0, count = patch.Count; i < count; i++)
        {
            sum[0][patch.Offset + i] += Vector256.Sum(field.Value[i].MagnitudeSquared);
            for (int axis = 0; axis < field.Slope.Length; axis++) sum[1 + axis][patch.Offset + i] += 2 * Vector256.Sum(field.Value[i].Dot(field.Slope[axis][i]));
        }
    }

    /// <summary>Smooth, real noise, times the root of a density.</summary>
    private static Complex4[] Trial(OrbitalBasis basis, double[] envelope, int seed)
    {
        var (noise, block) = (new Random(seed), new Complex4[basis.Size]);
        double Next() => noise.NextDouble() - 0.5;
        for (int i = 0; i < basis.Quadrature.Mesh.Size; i++) block[i] = new(Vector256.Create(Next(), Next(), Next(), Next()) / Math.Pow(1 + basis.Kinetic[i], 3), default);
        using var smooth = basis.Expand(block);
        basis.Integrate(smooth, withSlopes: false, (patch, field) =>
        {
            for (int i = 0; i < patch.Count; i++) field.Value[i] = Math.Sqrt(Math.Max(0, envelope[patch.Offset + i])) * field.Value[i];
            basis.Weigh(patch, field);
        }, block);
        return block;
    }

    private void Improve(int k, MeshHamiltonian hamiltonian, double tolerance)
    {
        subspaces[k].Improve(hamiltonian, statistics, statistics is null ? Filled : 0, tolerance);
        var descent = subspaces[k] as ConjugateGradients;
        spectra[k] = Splitting ? new SpectrumSplitting(descent!.Projected, frozen[k].Count > 0 ? 0 : CoreStates, settings.Smearing) : new Eigenvalues(subspaces[k].Levels);
        if (frozen[k].Count == 0) return;
        List<Complex4[]> images = [.. frozen[k].Select(block => new Complex4[block.Length])];
        descent!.Apply(hamiltonian, frozen[k], images);
        frozenEnergies[k] = OrbitalAlgebra.InnerProducts(frozen[k], images).Trace().Real;
    }

    private Matrix<Complex> Root(int k)
    {
        var root = spectra[k].Of(level => Math.Sqrt(2 * points[k].Weight * Statistics.Occupation(level)));
        int used = Array.FindLastIndex(root.ColumnNorms(2).ToArray(), norm => norm > 1e-6 * Math.Sqrt(points[k].Weight));
        return root.SubMatrix(0, root.RowCount, 0, Math.Max(0, used) + 1);
    }

    private List<Complex4[]> Combine(int k, Matrix<Complex> columns)
    {
        List<Complex4[]> blocks = [.. Enumerable.Range(0, (columns.ColumnCount + 3) / 4).Select(_ => new Complex4[bases[k].Size])];
        OrbitalAlgebra.Rotate(subspaces[k].Blocks, columns, blocks);
        return blocks;
    }
}
