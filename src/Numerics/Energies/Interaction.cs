using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Energies;

/// <summary>
/// The terms of the Kohn-Sham free energy that the density and the ions' positions fix:
/// <code>
/// E_interaction = E_ion[ρ] + E_Hartree[ρ] + E_xc[ρ + ρ_core] + E_Ewald
/// </code>
/// E_ion is the density's energy in the ions' local potential (docs/method.md, "The unit cell"). The other
/// terms need the orbitals: they are the kinetic energy, the projectors' energy and the entropy.
/// </summary>
internal sealed class Interaction(FourierGrid space, Crystal crystal, Functional functional)
{
    private readonly Hartree hartree = new(space);
    private readonly AtomicField electronIon = new(space, crystal, ion => ion.Local);
    private readonly ExchangeCorrelation exchangeCorrelation = new(space, crystal, functional);
    private readonly Ewald ewald = new(crystal);

    public double Energy(double[] density)
    {
        return electronIon.Energy(density)
            + hartree.Energy(density)
            + exchangeCorrelation.Energy(density)
            + ewald.Energy();
    }

    /// <summary>The local effective potential, δE/δρ.</summary>
    public double[] Potential(double[] density)
    {
        var electrostatic = Fields.Add(electronIon.Values, hartree.Potential(density));
        return Fields.Add(electrostatic, exchangeCorrelation.Potential(density));
    }

    /// <summary>These terms' Hellmann-Feynman forces on the listed atoms.</summary>
    public Vec3[] Forces(double[] density, IReadOnlyList<int> atoms)
    {
        var electrostatic = Vec3.Add(electronIon.Forces(density, atoms), ewald.Forces(atoms));
        return Vec3.Add(electrostatic, exchangeCorrelation.Forces(density, atoms));
    }

    /// <summary>∂E/∂ε, with ε the strain.</summary>
    public Mat3 StrainDerivative(double[] density)
    {
        return electronIon.StrainDerivative(density)
            + hartree.StrainDerivative(density)
            + exchangeCorrelation.StrainDerivative(density)
            + ewald.StrainDerivative();
    }
}
