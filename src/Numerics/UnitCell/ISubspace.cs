using Dft.Numerics.Energies;

namespace Dft.Numerics.UnitCell;

/// <summary>The lowest orbitals at one k-point, and a way to improve them.</summary>
internal interface ISubspace
{
    /// <summary>The orthonormal orbitals, four to a block.</summary>
    IReadOnlyList<Complex4[]> Blocks { get; }

    /// <summary>⟨ψ|H|ψ⟩ of each.</summary>
    double[] Levels { get; }

    /// <summary>An estimate of the orbitals' residual |Hψ − εψ|: its root mean square over the electrons.</summary>
    double Residual { get; }

    void Grow(int bands);

    /// <summary>Iterates until the lowest <paramref name="filled"/> orbitals, or those that the statistics fill, meet a tolerance.</summary>
    void Improve(IHamiltonian hamiltonian, FermiDirac? statistics, int filled, double tolerance);
}
