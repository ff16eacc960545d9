using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;
using MathNet.Numerics;

namespace Dft.Numerics.Corrector;

/// <summary>The electrons' fields at every grid point of a periodic cell.</summary>
/// <param name="Density">ρ.</param>
/// <param name="Potential">The effective potential V.</param>
/// <param name="GrandPotential">ω, the states' grand potential per volume.</param>
internal sealed record ElectronFields(double[] Density, double[] Potential, double[] GrandPotential);

/// <summary>
/// The free energy of a periodic cell as a density that can be shared among its atoms (docs/method.md,
/// "Dislocations and faults"). The ions are taken as narrow Gaussian charges, and
/// <code>
/// e = ω − ρV + ρ v + ½ n (φ + φ₀) + e_xc
/// </code>
/// Here n is the charge of the electrons and the Gaussians together, and φ is its potential. The short-range
/// potential v is the ions' local potential less the Gaussians'. The constant φ₀ is the perfect crystal's
/// mean φ, and makes e stationary in ρ. What the Gaussians miss of the ions' repulsion is added in pairs.
/// </summary>
internal sealed class EnergyDensity
{
    /// <summary>
    /// The Gaussians' width times the grid's largest wavenumber. They are as narrow as the grid allows, which
    /// keeps each atom's energy local.
    /// </summary>
    private const double WidthTimesCutoff = 4.5;

    /// <summary>The repulsion of pairs is summed out to this many widths.</summary>
    private const double PairRangeInWidths = 10;

    private readonly FourierGrid space;
    private readonly Crystal crystal;

    /// <summary>The Gaussians' standard deviation w.</summary>
    private readonly double width;

    /// <summary>The mean of φ, which is whatever makes V = v + φ + v_xc hold on average.</summary>
    private readonly double meanCoulombPotential;

    /// <summary>e at each grid point.</summary>
    private readonly double[] values;

    /// <param name="space">The cell's grid.</param>
    /// <param name="crystal">Its atoms.</param>
    /// <param name="functional">The exchange-correlation functional.</param>
    /// <param name="fields">Its electrons.</param>
    /// <param name="perfect">The perfect crystal's, which gives φ₀. Null for that crystal itself.</param>
    public EnergyDensity(
        FourierGrid space,
        Crystal crystal,
        Functional functional,
        ElectronFields fields,
        EnergyDensity? perfect = null
    )
    {
        this.space = space;
        this.crystal = crystal;
        width = WidthTimesCutoff / space.Grid.Cutoff;
        var (density, potential, grandPotential) = fields;

        var shortRangePotential = SumOverAtoms(ShortRangePotential);
        var charge = Fields.Subtract(density, SumOverAtoms(GaussianCharge));
        var zeroMeanCoulombPotential = new Hartree(space).Potential(charge);
        var exchangeCorrelation = new ExchangeCorrelation(space, crystal, functional);
        var xcEnergy = exchangeCorrelation.EnergyDensity(density);

        double meanXcPotential = exchangeCorrelation.Potential(density).Average();
        meanCoulombPotential = potential.Average() - shortRangePotential.Average() - meanXcPotential;
        double phi0 = perfect?.meanCoulombPotential ?? meanCoulombPotential;

        values = new double[density.Length];
        for (int i = 0; i < values.Length; i++)
        {
            double phi = zeroMeanCoulombPotential[i] + meanCoulombPotential;
            double coulombEnergy = charge[i] * (phi + phi0) / 2;
            double localEnergy = density[i] * (shortRangePotential[i] - potential[i]);
            values[i] = grandPotential[i] + localEnergy + coulombEnergy + xcEnergy[i];
        }
    }

    /// <summary>An atom's share of ∫ e, plus half the repulsion of each pair that it is in.</summary>
    public double EnergyOf(int atom, Partition partition)
    {
        return space.Grid.PointVolume * partition.Sum(atom, values) + PairRepulsion(crystal.Atoms[atom]) / 2;
    }

    /// <summary>The Fourier transform of an ion's Gaussian, Z exp(−q²w²/2).</summary>
    private double GaussianCharge(Ion ion, double q) => ion.Valence * Math.Exp(-q * q * width * width / 2);

    /// <summary>The Fourier transform of an ion's v.</summary>
    private double ShortRangePotential(Ion ion, double q)
    {
        // At q = 0 both potentials leave out their divergent −4πZ/q².
        double gaussianPotential =
            q == 0
                ? 2 * Math.PI * ion.Valence * width * width
                : -4 * Math.PI * GaussianCharge(ion, q) / (q * q);
        return ion.Local.At(q) - gaussianPotential;
    }

    /// <summary>The field of one spherical function on each atom, from its Fourier transform.</summary>
    private double[] SumOverAtoms(Func<Ion, double, double> transform)
    {
        FormFactor FormOf(Ion ion) => FormFactor.FromShortRangePart(0, q => transform(ion, q));
        var forms = crystal.Species.ToDictionary(ion => ion, FormOf);
        return new AtomicField(space, crystal, ion => forms[ion]).Values;
    }

    /// <summary>
    /// Σ ZZ′ erfc(r/2w)/r over an atom's neighbours: point charges' energy less Gaussians'.
    /// </summary>
    private double PairRepulsion(Atom atom)
    {
        // The nearest site is the atom's own.
        var neighbours = Site.Around(crystal, atom.Fractional, PairRangeInWidths * width).Skip(1);
        double repulsion = 0;
        foreach (var (site, arm) in neighbours)
        {
            double charges = atom.Ion.Valence * crystal.Atoms[site.Basis].Ion.Valence;
            repulsion += charges * SpecialFunctions.Erfc(arm.Length / (2 * width)) / arm.Length;
        }

        return repulsion;
    }
}
