using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Energies;

/// <summary>Every term of the Kohn-Sham free energy that the density alone fixes: all but the kinetic energy, the projectors' and the entropy.</summary>
internal sealed class Interaction(FourierGrid space, Crystal crystal, Functional functional)
{
    private readonly Hartree hartree = new(space);
    private readonly AtomicField electronIon = new(space, crystal, ion => ion.Local);
    private readonly ExchangeCorrelation exchangeCorrelation = new(space, crystal, functional);
    private readonly Ewald ewald = new(crystal);

    public double Energy(double[] density) => electronIon.Energy(density) + hartree.Energy(density) + exchangeCorrelation.Energy(density) + ewald.Energy();

    /// <summary>The local effective potential, δE/δρ.</summary>
    public double[] Potential(double[] density) => Fields.Add(Fields.Add(electronIon.Values, hartree.Potential(density)), exchangeCorrelation.Potential(density));

    /// <summary>The Hellmann-Feynman forces on the listed atoms.</summary>
    public Vec3[] Forces(double[] density, IReadOnlyList<int> atoms) =>
        Vec3.Add(Vec3.Add(electronIon.Forces(density, atoms), ewald.Forces(atoms)), exchangeCorrelation.Forces(density, atoms));

    public Mat3 StrainDerivative(double[] density) =>
        electronIon.StrainDerivative(density) + hartree.StrainDerivative(density) + exchangeCorrelation.StrainDerivative(density) + ewald.StrainDerivative();
}
