using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;

namespace Dft.Tests.Numerics;

public class EnergyTermTests
{
    private static readonly FourierGrid Space = new(new(Models.Triclinic.Cell, Mat3.Identity, new(8, 9, 10)));

    [Theory]
    [InlineData("Hartree")]
    [InlineData("LDA")]
    [InlineData("PBE")]
    [InlineData("electron-ion")]
    [InlineData("all")]
    public void EachPotentialIsTheDerivativeOfItsEnergy(string term)
    {
        var (hartree, electronIon, all) = (new Hartree(Space), new AtomicField(Space, Models.Triclinic, ion => ion.Local), new Interaction(Space, Models.NonlocalAlloy, Functional.Pbe));
        var functional = new ExchangeCorrelation(Space, Models.NonlocalAlloy, term == "PBE" ? Functional.Pbe : Functional.Lda);
        double[] density = [.. Models.Noise(Space.Grid.Size, 1).Select(noise => 0.02 + 0.03 * noise)], change = Models.Noise(Space.Grid.Size, 2);
        (Func<double[], double> Energy, double[] Potential) pair = term switch
        {
            "Hartree" => (hartree.Energy, hartree.Potential(density)),
            "LDA" or "PBE" => (functional.Energy, functional.Potential(density)),
            "electron-ion" => (electronIon.Energy, electronIon.Values),
            _ => (all.Energy, all.Potential(density)),
        };
        Assert.Equal(Models.Slope(t => pair.Energy(Fields.Add(density, change, t)), 1e-6), Space.Integrate(pair.Potential, change), 1e-7);
    }

    /// <summary>Perdew, Burke and Ernzerhof's limits: the LDA in a uniform gas; at a steep gradient no correlation, and exchange raised by κ = 0.804.</summary>
    [Theory]
    [InlineData(0.003)]
    [InlineData(0.4)]
    public void PbeHasItsLimits(double density)
    {
        double exchange = -0.75 * Math.Cbrt(3 * density / Math.PI) * density;
        Assert.Equal(LocalDensityApproximation.At(density).Energy, PerdewBurkeErnzerhof.At(density, 0).Energy, -1e-5 * exchange);
        Assert.Equal(1.804 * exchange, PerdewBurkeErnzerhof.At(density, 1e9).Energy, -1e-5 * exchange);
    }

    /// <summary>Madelung constants of the Wigner crystal, in Z²/r with r the Wigner-Seitz radius.</summary>
    [Theory]
    [InlineData("Bcc", -0.895929256)]
    [InlineData("Fcc", -0.895873615)]
    [InlineData("Hcp", -0.895838120)]
    public void EwaldsSumGivesTheMadelungConstants(string lattice, double constant)
    {
        var crystal = Enum.Parse<StandardLattice>(lattice).Build(Models.Al, 7);
        double radius = Math.Cbrt(3 * crystal.Volume / crystal.Atoms.Length / (4 * Math.PI));
        Assert.Equal(constant, new Ewald(crystal).Energy() / crystal.Atoms.Length * radius / 9, 2e-9);
    }

    [Fact]
    public void EntropyIsMinusTheGrandPotentialsSlopeBySmearing() =>
        Assert.Equal(-Models.Slope(step => new FermiDirac(0.1, 0.03 + step).GrandPotential(0.14), 1e-6), new FermiDirac(0.1, 0.03).Entropy(0.14), 1e-8);

    [Fact]
    public void ATabulatedGaussianIonHasItsAnalyticFormFactor()
    {
        // v = −Z erf(r/w)/r is −4πZ exp(−q²w²/4)/q², and its core integral πZw².
        const double Width = 1.3;
        var ion = FormFactor.FromRadialTable(3, 0.01, [.. Enumerable.Range(0, 1200).Select(i => Math.Max(i * 0.01, 1e-9)).Select(r => -3 * MathNet.Numerics.SpecialFunctions.Erf(r / Width) / r)]);
        Assert.Equal(Math.PI * 3 * Width * Width, ion.At(0), 1e-7);
        Assert.All([0.07, 0.93, 2.51, 7.0], q => Assert.Equal(-12 * Math.PI * Math.Exp(-q * q * Width * Width / 4) / (q * q), ion.At(q), 1e-6));
    }
}
