using Dft.Numerics.Energies;

namespace Dft.Numerics.UnitCell;

/// <summary>The self-consistent state of a periodic cell. Energies are per cell.</summary>
internal sealed record UnitCellSolution
{
    public required bool Converged { get; init; }

    public required int Iterations { get; init; }

    public double Residual => Residuals[^1];

    /// <summary>That of each iteration of the last loop.</summary>
    public required ImmutableArray<double> Residuals { get; init; }

    /// <summary>Mermin's F = E − σS.</summary>
    public required double FreeEnergy { get; init; }

    /// <summary>S, in units of Boltzmann's constant.</summary>
    public required double Entropy { get; init; }

    public Thermal Thermal => new(FreeEnergy, -Entropy);

    public required double FermiLevel { get; init; }

    public required double LowestLevel { get; init; }

    /// <summary>The band gap on the k-mesh; zero in a metal.</summary>
    public required double Gap { get; init; }

    public required ImmutableArray<Vec3> Forces { get; init; }

    /// <summary>Cauchy's stress; tension is positive.</summary>
    public required Mat3 Stress { get; init; }

    public required ImmutableArray<double> Density { get; init; }

    /// <summary>The effective potential whose orbitals give <see cref="Density"/>.</summary>
    public required ImmutableArray<double> Potential { get; init; }

    /// <summary>∂ρ/∂μ at fixed potential.</summary>
    public required ImmutableArray<double> Compressibility { get; init; }

    /// <summary>∂ρ/∂σ at fixed potential and Fermi level.</summary>
    public required ImmutableArray<double> SmearingDerivative { get; init; }

    /// <summary>The projectors' part of <see cref="Forces"/>.</summary>
    public required ImmutableArray<Vec3> ProjectorForces { get; init; }

    /// <summary>The energy of each guest's projectors.</summary>
    public required ImmutableArray<Thermal> ExchangedIonEnergies { get; init; }

    /// <summary>Present if finite elements solved the cell. Of the fields they give only the density, since they are no predictor.</summary>
    public MeshDiagnostics? Mesh { get; init; }
}
