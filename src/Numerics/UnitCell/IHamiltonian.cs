namespace Dft.Numerics.UnitCell;

/// <summary>
/// The Kohn-Sham Hamiltonian at one k-point, in an orthonormal basis in which most of the kinetic energy is
/// diagonal. It is split as H = T + rest, where T is that diagonal.
/// </summary>
internal interface IHamiltonian
{
    /// <summary>T: the kinetic energy of each basis function.</summary>
    double[] Kinetic { get; }

    /// <summary>The minimum of the local effective potential.</summary>
    double LowestPotential { get; }

    /// <summary>
    /// An upper bound on the spectrum, once each basis function's kinetic energy is limited to
    /// <paramref name="cap"/> and the potential is raised to at least <paramref name="floor"/>.
    /// </summary>
    double Ceiling(double cap, double floor);

    /// <summary>Replaces four orbitals x by (H − T − <paramref name="zero"/>) x.</summary>
    void MultiplyByRest(Complex4[] x, double zero);
}
