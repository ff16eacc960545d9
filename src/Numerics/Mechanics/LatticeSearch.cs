using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;

namespace Dft.Numerics.Mechanics;

/// <summary>Seeks the strain at which a crystal has no stress. The stress has the crystal's symmetry, so every step keeps it.</summary>
internal sealed record LatticeSearch(Crystal Reference, QuasiNewton Search)
{
    /// <summary>About 3 MPa, which fixes a simple metal's lattice constants to a part in ten thousand.</summary>
    public const double StressTolerance = 1e-7;

    public const int MostSteps = 40;

    private const double LongestStep = 0.05;

    public Mat3 Deformation => Mat3.Identity + Mat3.FromMandel(Search.Position);

    /// <summary>Whether the cell has moved so far that its grid and k-mesh should be chosen again.</summary>
    public bool HasDrifted => (Deformation - Mat3.Identity).MaxAbs > 0.03;

    public static LatticeSearch From(Crystal reference) => new(reference, QuasiNewton.At(new double[6]));

    /// <summary>A first guess: the size at which point ions in a uniform gas have the least energy, with each ion's core integral counted.</summary>
    public static Crystal Guess(Crystal shape)
    {
        double madelung = new Ewald(shape).Energy(), cores = shape.Atoms.Sum(atom => atom.Ion.Local.At(0));
        // A projector's expectation in a plane wave of the gas's mean kinetic energy, times the volume.
        static double Repulsion(Potentials.Projector p, double fermi) => 4 * Math.PI * (2 * p.AngularMomentum + 1) * p.Energy * Math.Pow(p.Transform(Math.Sqrt(0.6) * fermi), 2);
        double Energy(double scale)
        {
            double density = shape.MeanDensity / Math.Pow(scale, 3);
            return shape.Electrons * (0.3 * Math.Pow(ElectronGas.FermiWavenumber(density), 2) + LocalDensityApproximation.At(density).Energy / density)
                + madelung / scale + density * (cores + shape.Atoms.Sum(atom => atom.Ion.Projectors.Sum(p => Repulsion(p, ElectronGas.FermiWavenumber(density)))));
        }

        // Nearest neighbours from 2 to 12 bohr apart.
        double nearest = shape.NearestNeighbourDistance;
        return shape.Deformed(Enumerable.Range(40, 200).Select(j => j / (20 * nearest)).MinBy(Energy) * Mat3.Identity);
    }

    public LatticeSearch Advance(Mat3 stress)
    {
        // An isotropic solid whose shear modulus is half its bulk modulus.
        double bulk = ElectronGas.RoughBulkModulus(Reference.MeanDensity);
        double[] Compliance(double[] load) => ((Mat3.FromMandel(load) - 2.0 / 9 * load[..3].Sum() * Mat3.Identity) / bulk).ToMandel();
        return this with { Search = Search.Advance((-1 * stress).ToMandel(), Compliance, LongestStep) };
    }
}
