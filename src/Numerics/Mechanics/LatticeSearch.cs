using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Mechanics;

/// <summary>
/// The search for the strain at which a crystal has no stress. The stress has the crystal's symmetry, so
/// every step keeps that symmetry.
/// </summary>
/// <param name="Reference">The crystal that the strain is measured from.</param>
/// <param name="Search">The optimiser, whose coordinates are the strain's six Mandel components.</param>
internal sealed record LatticeSearch(Crystal Reference, QuasiNewton Search)
{
    /// <summary>
    /// About 3 MPa, which fixes a simple metal's lattice constants to a part in ten thousand.
    /// </summary>
    public const double StressTolerance = 1e-7;

    public const int MostSteps = 40;

    /// <summary>The most that a component of the strain changes in one step.</summary>
    private const double LongestStep = 0.05;

    /// <summary>The strain beyond which the reference's grid and k-mesh no longer suit the cell.</summary>
    private const double LargestDrift = 0.03;

    public Mat3 Deformation => Mat3.Identity + Mat3.FromMandel(Search.Position);

    /// <summary>Whether the cell has moved so far that its grid and k-mesh should be chosen again.</summary>
    public bool HasDrifted => (Deformation - Mat3.Identity).MaxAbs > LargestDrift;

    public static LatticeSearch From(Crystal reference)
    {
        return new LatticeSearch(reference, QuasiNewton.At(new double[EngineeringStrain.Components]));
    }

    /// <summary>
    /// A first guess at the size of a crystal of a given shape: that at which its ions have the least energy
    /// in a uniform electron gas.
    /// </summary>
    public static Crystal Guess(Crystal shape)
    {
        // The nearest neighbours are tried from 2 to 12 bohr apart, in steps of 1/20 bohr.
        const int StepsPerBohr = 20;
        var steps = Enumerable.Range(2 * StepsPerBohr, (12 - 2) * StepsPerBohr);
        double nearest = shape.NearestNeighbourDistance;
        var scales = steps.Select(step => step / (StepsPerBohr * nearest));

        double madelungEnergy = new Ewald(shape).Energy();
        double best = scales.MinBy(scale => EnergyInUniformGas(shape, madelungEnergy, scale));
        return shape.Deformed(best * Mat3.Identity);
    }

    /// <summary>Takes one step from the stress at the present <see cref="Deformation"/>.</summary>
    public LatticeSearch Advance(Mat3 stress)
    {
        double bulkModulus = ElectronGas.RoughBulkModulus(Reference.MeanDensity);
        double[] force = (-1 * stress).ToMandel();
        var next = Search.Advance(force, load => IsotropicStrain(load, bulkModulus), LongestStep);
        return this with { Search = next };
    }

    /// <summary>
    /// The preconditioner: the strain (σ − 2/9 tr σ)/B that a load σ gives an isotropic solid whose shear
    /// modulus is half its bulk modulus B. Both tensors are in Mandel components.
    /// </summary>
    private static double[] IsotropicStrain(double[] load, double bulkModulus)
    {
        double trace = load[..3].Sum();
        Mat3 strain = (Mat3.FromMandel(load) - 2.0 / 9 * trace * Mat3.Identity) / bulkModulus;
        return strain.ToMandel();
    }

    /// <summary>
    /// The energy of a cell whose lengths are scaled by a factor, if its electrons stay uniform. It is that
    /// of the gas, plus the Madelung energy of point ions, plus the first-order effect of what each
    /// pseudopotential adds to a point ion's.
    /// </summary>
    private static double EnergyInUniformGas(Crystal shape, double madelungEnergy, double scale)
    {
        double density = shape.MeanDensity / Math.Pow(scale, 3);
        double fermiWavenumber = ElectronGas.FermiWavenumber(density);
        double kineticPerElectron = 0.3 * Math.Pow(fermiWavenumber, 2);
        double exchangeCorrelationPerElectron = LocalDensityApproximation.At(density).Energy / density;
        double gasEnergy = shape.Electrons * (kineticPerElectron + exchangeCorrelationPerElectron);

        // The local part is each ion's core integral, ∫ (v + Z/r) d³r.
        double local = 0;
        double nonlocal = 0;
        foreach (var atom in shape.Atoms)
        {
            local += atom.Ion.Local.At(0);
            nonlocal += atom.Ion.Projectors.Sum(projector => Expectation(projector, fermiWavenumber));
        }

        return gasEnergy + madelungEnergy / scale + density * (local + nonlocal);
    }

    /// <summary>
    /// A projector's expectation in a plane wave of the gas's mean kinetic energy, k² = 3/5 k_F², times the
    /// volume.
    /// </summary>
    private static double Expectation(Projector projector, double fermiWavenumber)
    {
        double amplitude = projector.Transform(Math.Sqrt(0.6) * fermiWavenumber);
        int degeneracy = 2 * projector.AngularMomentum + 1;
        return 4 * Math.PI * degeneracy * projector.Energy * Math.Pow(amplitude, 2);
    }
}
