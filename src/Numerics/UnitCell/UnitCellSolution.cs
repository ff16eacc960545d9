using Dft.Numerics.Energies;

namespace Dft.Numerics.UnitCell;

/// <summary>
/// The self-consistent state of a periodic cell. Energies are per cell, and fields are values on its grid.
/// </summary>
internal sealed record UnitCellSolution
{
    public required bool Converged { get; init; }

    /// <summary>The number of self-consistency iterations.</summary>
    public required int Iterations { get; init; }

    /// <summary>The potential's residual in the last iteration.</summary>
    public double Residual => Residuals[^1];

    /// <summary>The potential's residual in each iteration of the last self-consistency loop.</summary>
    public required ImmutableArray<double> Residuals { get; init; }

    /// <summary>Mermin's F = E − σS, at smearing σ (the paper, §2.6).</summary>
    public required double FreeEnergy { get; init; }

    /// <summary>S, in units of Boltzmann's constant.</summary>
    public required double Entropy { get; init; }

    /// <summary>F with its derivative by the smearing, which is −S.</summary>
    public Thermal Thermal => new Thermal(FreeEnergy, -Entropy);

    public required double FermiLevel { get; init; }

    /// <summary>The lowest eigenvalue at any k-point.</summary>
    public required double LowestLevel { get; init; }

    /// <summary>The band gap on the k-mesh; zero in a metal.</summary>
    public required double Gap { get; init; }

    public required ImmutableArray<Vec3> Forces { get; init; }

    /// <summary>Cauchy's stress; tension is positive.</summary>
    public required Mat3 Stress { get; init; }

    public required ImmutableArray<double> Density { get; init; }

    /// <summary>The effective potential whose orbitals give <see cref="Density"/>.</summary>
    public required ImmutableArray<double> Potential { get; init; }

    /// <summary>∂ρ/∂μ, the density's derivative by the Fermi level, at fixed potential.</summary>
    public required ImmutableArray<double> Compressibility { get; init; }

    /// <summary>∂ρ/∂σ, the derivative by the smearing, at fixed potential and Fermi level.</summary>
    public required ImmutableArray<double> SmearingDerivative { get; init; }

    /// <summary>The non-local projectors' part of <see cref="Forces"/>.</summary>
    public required ImmutableArray<Vec3> ProjectorForces { get; init; }

    /// <summary>The energy of the projectors of each of the problem's exchanged ions.</summary>
    public required ImmutableArray<Thermal> ExchangedIonEnergies { get; init; }

    /// <summary>
    /// Present if finite elements solved the cell. <see cref="Density"/> is then the only field: the others
    /// serve a defect's calculation, which never starts from finite elements.
    /// </summary>
    public MeshDiagnostics? Mesh { get; init; }
}
