using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Inputs;
using Dft.Numerics.Potentials;
using Dft.Numerics.Problems.Cells;
using Dft.Numerics.UnitCell;
using Dft.Seed.Files;
using Dft.Seed.Files.Potentials;

namespace Dft.Tests.Seed;

/// <summary>These need other people's files, in the folder that QCDFT_POTENTIALS names.</summary>
public class PublishedPotentialTests
{
    /// <summary>
    /// The reference is ABINIT 9.6.2 with the same file: 20 Ha, 12 × 12 × 8 k-points, ixc 7, occopt 3 and
    /// tsmear 0.8 eV.
    /// </summary>
    [Fact]
    [Trait("Tier", "Slow")]
    public async Task TheLocalMagnesiumPotentialAgreesWithAbinit()
    {
        Crystal crystal = StandardLattice.Hcp.Build(Read("blps/mg.lda.lps", "Mg"), 6.008, 9.802);
        var model = new Model(crystal, Smearing: 0.8 * Models.Ev);

        var result = await Models.Solve<PeriodicCellResult>(new PerfectCellProblem(model));

        Assert.Equal(-1.8427361966, 2 * result.FreeEnergyPerAtom, 1e-3 * Models.Ev);
    }

    [Theory]
    [Trait("Tier", "Slow")]
    [InlineData("Al", "spms/Al.psp8", "spms/Al.upf")]
    [InlineData("Si", "spms/Si.psp8", "spms/Si.upf")]
    [InlineData("Al", "blps/al.lda.lps", "blps/al.lda.recpot")]
    [InlineData("Mg", "blps/mg.lda.lps", "blps/mg.lda.recpot")]
    [InlineData("Si", "blps/si.lda.lps", "blps/si.lda.recpot")]
    public void TwoFormatsOfOnePotentialGiveTheSameEnergyDifferences(
        string symbol,
        string first,
        string second
    )
    {
        double one = CompressionEnergy(Read(first, symbol));
        double other = CompressionEnergy(Read(second, symbol));

        string comparison = $"{first}: {one / Models.Ev:F6} eV; {second}: {other / Models.Ev:F6} eV";
        TestContext.Current.TestOutputHelper!.WriteLine(comparison);
        Assert.Equal(one, other, 1e-3 * Models.Ev);
    }

    /// <summary>The free energy that it takes to shorten an fcc crystal by a tenth along x and y.</summary>
    private static double CompressionEnergy(Ion ion)
    {
        // Half the lattice constant is 4.42 bohr in the magnesium cell, and 3.9 bohr here.
        var crystal = new Crystal(3.9 * Models.FccMg.Cell / 4.42, [new Atom(ion, default)]);
        var settings = new UnitCellSettings(
            Grid: new Int3(12, 12, 12),
            StencilOrder: 12,
            KMesh: new Int3(4, 4, 4),
            Smearing: 0.03,
            Tolerance: 1e-6,
            MaxIterations: 60,
            UseSymmetry: true,
            Functional.Pbe
        );
        var undeformed = new UnitCellProblem(crystal, Mat3.Identity, settings);
        var compressed = undeformed with { Deformation = Mat3.FromComponents([0.9, 0.9, 1, 0, 0, 0]) };
        return UnitCellSolver.Solve(compressed).FreeEnergy - UnitCellSolver.Solve(undeformed).FreeEnergy;
    }

    /// <summary>Reads a published potential, or skips the test if no folder is named.</summary>
    private static Ion Read(string name, string symbol)
    {
        string? folder = Environment.GetEnvironmentVariable("QCDFT_POTENTIALS");
        Assert.SkipWhen(folder is null, $"QCDFT_POTENTIALS does not name a folder with {name}.");

        var file = TextFile.Read(Path.Combine(folder, name));
        return PotentialFile.Read(file, symbol, Functional.Lda).Ion;
    }
}
