using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;
using MathNet.Numerics;

namespace Dft.Tests.Numerics;

public class EnergyTermTests
{
    private static readonly Grid Grid = new(Models.Triclinic.Cell, Mat3.Identity, new Int3(8, 9, 10));
    private static readonly FourierGrid Space = new(Grid);

    [Theory]
    [InlineData("Hartree")]
    [InlineData("LDA")]
    [InlineData("PBE")]
    [InlineData("electron-ion")]
    [InlineData("all")]
    public void EachPotentialIsTheDerivativeOfItsEnergy(string name)
    {
        var term = TermNamed(name);
        double[] density = [.. Models.Noise(Grid.Size, 1).Select(noise => 0.02 + 0.03 * noise)];
        double[] change = Models.Noise(Grid.Size, 2);

        double slopeOfEnergy = Models.Slope(step => term.Energy(Fields.Add(density, change, step)), 1e-6);
        double slopeFromPotential = Space.Integrate(term.Potential(density), change);

        Assert.Equal(slopeOfEnergy, slopeFromPotential, 1e-7);
    }

    /// <summary>
    /// In a uniform gas PBE is the LDA. At a steep gradient it has no correlation, and its exchange is
    /// the LDA's times 1 + κ, with κ = 0.804.
    /// </summary>
    [Theory]
    [InlineData(0.003)]
    [InlineData(0.4)]
    public void PbeHasItsLimits(double density)
    {
        double ldaExchange = -0.75 * Math.Cbrt(3 * density / Math.PI) * density;
        double tolerance = -1e-5 * ldaExchange;

        double uniform = PerdewBurkeErnzerhof.At(density, 0).Energy;
        double steep = PerdewBurkeErnzerhof.At(density, 1e9).Energy;

        Assert.Equal(LocalDensityApproximation.At(density).Energy, uniform, tolerance);
        Assert.Equal(1.804 * ldaExchange, steep, tolerance);
    }

    /// <summary>The constants are the Wigner crystal's, in Z²/r with r the Wigner-Seitz radius.</summary>
    [Theory]
    [InlineData("Bcc", -0.895929256)]
    [InlineData("Fcc", -0.895873615)]
    [InlineData("Hcp", -0.895838120)]
    public void EwaldsSumGivesTheMadelungConstants(string lattice, double constant)
    {
        const int Valence = 3;
        var crystal = Enum.Parse<StandardLattice>(lattice).Build(Models.Al, 7);
        double wignerSeitzRadius = Math.Cbrt(3 * crystal.Volume / crystal.Atoms.Length / (4 * Math.PI));

        double energyPerAtom = new Ewald(crystal).Energy() / crystal.Atoms.Length;

        Assert.Equal(constant, energyPerAtom * wignerSeitzRadius / (Valence * Valence), 2e-9);
    }

    [Fact]
    public void EntropyIsMinusTheGrandPotentialsSlopeBySmearing()
    {
        const double Level = 0.14;
        static FermiDirac WarmerBy(double step) => new(0.1, 0.03 + step);

        double slope = Models.Slope(step => WarmerBy(step).GrandPotential(Level), 1e-6);

        Assert.Equal(-slope, WarmerBy(0).Entropy(Level), 1e-8);
    }

    /// <summary>
    /// The Fourier transform of v = −Z erf(r/w)/r is −4πZ exp(−q²w²/4)/q². At q = 0 a form factor holds
    /// ∫ (v + Z/r) d³r, which is πZw².
    /// </summary>
    [Fact]
    public void ATabulatedGaussianIonHasItsAnalyticFormFactor()
    {
        const double Charge = 3;
        const double Width = 1.3;
        const double Step = 0.01;
        static double Potential(double r) => -Charge * SpecialFunctions.Erf(r / Width) / r;
        static double Transform(double q)
        {
            return -4 * Charge * Math.PI * Math.Exp(-q * q * Width * Width / 4) / (q * q);
        }

        // The first radius is just above zero, where the formula is 0/0.
        var radii = Enumerable.Range(0, 1200).Select(i => Math.Max(i * Step, 1e-9));
        var form = FormFactor.FromRadialTable(Charge, Step, [.. radii.Select(Potential)]);

        Assert.Equal(Math.PI * Charge * Width * Width, form.At(0), 1e-7);
        Assert.All([0.07, 0.93, 2.51, 7.0], q => Assert.Equal(Transform(q), form.At(q), 1e-6));
    }

    private static EnergyTerm TermNamed(string name)
    {
        switch (name)
        {
            case "Hartree":
                var hartree = new Hartree(Space);
                return new EnergyTerm(hartree.Energy, hartree.Potential);
            case "LDA":
                var lda = new ExchangeCorrelation(Space, Models.NonlocalAlloy, Functional.Lda);
                return new EnergyTerm(lda.Energy, lda.Potential);
            case "PBE":
                var pbe = new ExchangeCorrelation(Space, Models.NonlocalAlloy, Functional.Pbe);
                return new EnergyTerm(pbe.Energy, pbe.Potential);
            case "electron-ion":
                var electronIon = new AtomicField(Space, Models.Triclinic, ion => ion.Local);
                return new EnergyTerm(electronIon.Energy, _ => electronIon.Values);
            default:
                var all = new Interaction(Space, Models.NonlocalAlloy, Functional.Pbe);
                return new EnergyTerm(all.Energy, all.Potential);
        }
    }

    /// <summary>An energy and its potential, as functions of the density.</summary>
    private sealed record EnergyTerm(Func<double[], double> Energy, Func<double[], double[]> Potential);
}
