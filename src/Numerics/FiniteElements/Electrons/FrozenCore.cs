using System.Numerics;
using Dft.Numerics.Crystals;
using Dft.Numerics.Potentials;
using Dft.Numerics.UnitCell;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>
/// The cores of all-electron atoms (the paper, §3.3). An atom's core is the shells of the noble gas before it
/// in the periodic table.
/// </summary>
internal static class FrozenCore
{
    /// <summary>A combination of core orbitals whose squared norm is below this is an unused lane.</summary>
    private const double LeastSquaredNorm = 1e-6;

    /// <summary>The atomic numbers of the noble gases, after a zero for atoms without a core.</summary>
    private static readonly int[] NobleGases = [0, 2, 10, 18, 36, 54, 86];

    /// <summary>The number of orbitals in an ion's core; none for a pseudopotential.</summary>
    public static int States(Ion ion) =>
        ion.IsAllElectron ? NobleGases.Last(gas => gas < ion.Valence) / 2 : 0;

    /// <summary>The number of core orbitals in a cell.</summary>
    public static int StatesInCell(Crystal crystal) => crystal.Atoms.Sum(atom => States(atom.Ion));

    /// <summary>
    /// The same crystal with the core electrons taken into the ions, for rules that count valence electrons.
    /// </summary>
    public static Crystal Valence(Crystal crystal)
    {
        var ions = crystal.Species.ToDictionary(ion => ion, WithoutCoreElectrons);
        return crystal with { Atoms = [.. crystal.Atoms.Select(atom => atom with { Ion = ions[atom.Ion] })] };
    }

    /// <summary>
    /// The free atoms' core orbitals, made orthonormal where those of neighbours overlap. Lanes that are left
    /// over hold zeros.
    /// </summary>
    public static List<Complex4[]> FreeAtomOrbitals(OrbitalBasis basis)
    {
        List<Complex4[]> cores = basis.AtomicOrbitals(multiplet => multiplet.IsCore);
        if (cores.Count == 0)
            return cores;

        var (squaredNorms, combinations) = basis.Eigenpairs(OrbitalAlgebra.InnerProducts(cores, cores));
        Complex Normalised(int row, int column, Complex value) =>
            squaredNorms[column] > LeastSquaredNorm ? value / Math.Sqrt(squaredNorms[column]) : 0;

        OrbitalAlgebra.Rotate(cores, combinations.MapIndexed(Normalised), cores);
        return cores;
    }

    /// <summary>The eigenstates of an all-electron solution that overlap most with the free cores.</summary>
    /// <param name="basis">The basis at a k-point.</param>
    /// <param name="solution">The orbitals there.</param>
    /// <param name="states">How many eigenstates to choose.</param>
    public static List<Complex4[]> RelaxedOrbitals(
        OrbitalBasis basis,
        ConjugateGradients solution,
        int states
    )
    {
        Matrix<Complex> eigenvectors = basis.Eigenpairs(solution.Projected).Vectors;
        Matrix<Complex> overlaps = OrbitalAlgebra.Overlaps(FreeAtomOrbitals(basis), solution.Blocks);
        double[] normInCores = (overlaps * eigenvectors).ColumnNorms(2).ToArray();
        var chosen = Enumerable
            .Range(0, normInCores.Length)
            .OrderByDescending(state => normInCores[state])
            .Take(states)
            .Select(state => eigenvectors.Column(state));

        List<Complex4[]> cores = OrbitalAlgebra.ZeroBlocks(OrbitalAlgebra.BlocksFor(states), basis.Size);
        OrbitalAlgebra.Rotate(solution.Blocks, Matrix<Complex>.Build.DenseOfColumnVectors(chosen), cores);
        return cores;
    }

    private static Ion WithoutCoreElectrons(Ion ion)
    {
        if (!ion.IsAllElectron)
            return ion;
        return new Ion(ion.Symbol, new FormFactor(ion.Valence - 2 * States(ion), ion.Local.Table));
    }
}
