using System.Numerics;
using Dft.Numerics.Crystals;
using Dft.Numerics.Potentials;
using Dft.Numerics.UnitCell;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>The core of an all-electron atom, which is the shells of the noble gas before it.</summary>
internal static class FrozenCore
{
    private static readonly int[] NobleGases = [0, 2, 10, 18, 36, 54, 86];

    /// <summary>The number of its orbitals; none for a pseudopotential.</summary>
    public static int States(Ion ion) => ion.IsAllElectron ? NobleGases.Last(gas => gas < ion.Valence) / 2 : 0;

    /// <summary>The same crystal with the cores taken into the ions, for rules that count valence electrons.</summary>
    public static Crystal Valence(Crystal crystal)
    {
        var ions = crystal.Species.ToDictionary(ion => ion, ion => ion.IsAllElectron ? new Ion(ion.Symbol, new(ion.Valence - 2 * States(ion), ion.Local.Table)) : ion);
        return crystal with { Atoms = [.. crystal.Atoms.Select(atom => atom with { Ion = ions[atom.Ion] })] };
    }

    /// <summary>The free atoms' core orbitals, made orthonormal where neighbours' overlap. Unused lanes are zero.</summary>
    public static List<Complex4[]> Orbitals(OrbitalBasis basis)
    {
        var cores = basis.Enrichments(multiplet => multiplet.IsCore);
        if (cores.Count == 0) return cores;
        var (norms, directions) = basis.Eigenpairs(OrbitalAlgebra.InnerProducts(cores, cores));
        OrbitalAlgebra.Rotate(cores, directions.MapIndexed((_, column, value) => norms[column] > 1e-6 ? value / Math.Sqrt(norms[column]) : 0), cores);
        return cores;
    }

    /// <summary>The eigenstates of an all-electron solution that are most like the free atoms' cores.</summary>
    public static List<Complex4[]> Relaxed(OrbitalBasis basis, ConjugateGradients solution, int states)
    {
        var (_, eigenvectors) = basis.Eigenpairs(solution.Projected);
        var likeness = (OrbitalAlgebra.Overlaps(Orbitals(basis), solution.Blocks) * eigenvectors).ColumnNorms(2);
        var chosen = Matrix<Complex>.Build.DenseOfColumnVectors(likeness.EnumerateIndexed().OrderByDescending(state => state.Item2).Take(states).Select(state => eigenvectors.Column(state.Item1)));
        List<Complex4[]> cores = [.. Enumerable.Range(0, (states + 3) / 4).Select(_ => new Complex4[basis.Size])];
        OrbitalAlgebra.Rotate(solution.Blocks, chosen, cores);
        return cores;
    }
}
