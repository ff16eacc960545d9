namespace Dft.Numerics.UnitCell;

/// <summary>A Hamiltonian in an orthonormal basis of waves, in which most of the kinetic energy is diagonal.</summary>
internal interface IHamiltonian
{
    /// <summary>That diagonal.</summary>
    double[] Kinetic { get; }

    double LowestPotential { get; }

    /// <summary>A bound on the spectrum once the kinetic energy of each wave is capped, and the potential raised to a floor.</summary>
    double Ceiling(double cap, double floor);

    /// <summary>Replaces x by (H − <see cref="Kinetic"/> − zero) x.</summary>
    void MultiplyByRest(Complex4[] x, double zero);
}
