using Dft.Numerics.Energies;

namespace Dft.Numerics.UnitCell;

/// <summary>
/// The lowest orbitals at one k-point, and an iterative solver of their eigenvalue problem (the paper, §2.8).
/// </summary>
internal interface ISubspace
{
    /// <summary>The orthonormal orbitals. A block holds four, one in each lane of a vector.</summary>
    IReadOnlyList<Complex4[]> Blocks { get; }

    /// <summary>The energy ε = ⟨ψ|H|ψ⟩ of each orbital.</summary>
    double[] Levels { get; }

    /// <summary>An estimate of the residual |Hψ − εψ|: its root mean square over the electrons.</summary>
    double Residual { get; }

    /// <summary>Adds at least this many orbitals, in whole blocks.</summary>
    void Grow(int bands);

    /// <summary>Iterates until the occupied orbitals meet a tolerance, or the steps run out.</summary>
    /// <param name="hamiltonian">H.</param>
    /// <param name="statistics">Gives the occupations, once a Fermi level is known.</param>
    /// <param name="filled">This many of the lowest orbitals count as full, whatever the statistics.</param>
    /// <param name="tolerance">The <see cref="Residual"/> to reach.</param>
    void Improve(IHamiltonian hamiltonian, IStatistics? statistics, int filled, double tolerance);
}
