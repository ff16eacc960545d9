using Dft.Numerics.UnitCell;

namespace Dft.Numerics;

/// <summary>A solved periodic cell, in hartree and bohr.</summary>
public sealed class CellResult
{
    internal CellResult(UnitCellSolution solution)
    {
        FreeEnergy = solution.FreeEnergy;
        Entropy = solution.Entropy;
        Forces = [.. solution.Forces.Select(force => Vec3.Flatten([force]))];
        Stress = solution.Stress.ToComponents();
    }

    /// <summary>Mermin's free energy of the cell, with the same zero as ABINIT's.</summary>
    public double FreeEnergy { get; }

    /// <summary>The entropy of the cell's electrons, in units of Boltzmann's constant.</summary>
    public double Entropy { get; }

    /// <summary>The Cartesian force on each atom.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Forces { get; }

    /// <summary>The components xx, yy, zz, yz, xz and xy. Tension is positive.</summary>
    public IReadOnlyList<double> Stress { get; }
}
