using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Energies;

/// <summary>Every term of the Kohn-Sham free energy but the electrons' kinetic energy and entropy.</summary>
internal sealed class Interaction(FourierGrid space, Crystal crystal)
{
    private readonly Hartree hartree = new(space);
    private readonly ElectronIon electronIon = new(space, crystal);
    private readonly Ewald ewald = new(crystal);

    public double Energy(double[] density) =>
        electronIon.Energy(density) + hartree.Energy(density) + LocalDensityApproximation.Energy(density, space.Grid.PointVolume) + ewald.Energy();

    /// <summary>The effective potential, δE/δρ.</summary>
    public double[] Potential(double[] density) =>
        Fields.Add(Fields.Add(electronIon.Potential, hartree.Potential(density)), LocalDensityApproximation.Potential(density));

    /// <summary>The Hellmann-Feynman forces on the listed atoms.</summary>
    public Vec3[] Forces(double[] density, IReadOnlyList<int> atoms) =>
        [.. electronIon.Forces(density, atoms).Zip(ewald.Forces(atoms), (electrons, ions) => electrons + ions)];

    public Mat3 StrainDerivative(double[] density) =>
        electronIon.StrainDerivative(density) + hartree.StrainDerivative(density)
        + LocalDensityApproximation.StrainDerivative(density, space.Grid.PointVolume) + ewald.StrainDerivative();
}
