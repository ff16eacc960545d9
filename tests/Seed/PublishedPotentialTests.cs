using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Potentials;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;
using Dft.Seed.Files;
using Dft.Seed.Files.Potentials;

namespace Dft.Tests.Seed;

/// <summary>These need other people's files, in the folder that QCDFT_POTENTIALS names.</summary>
public class PublishedPotentialTests
{
    /// <summary>ABINIT 9.6.2 with the same file: 20 Ha, 12 × 12 × 8 k-points, ixc 7, occopt 3, tsmear 0.8 eV.</summary>
    [Fact]
    public async Task TheLocalMagnesiumPotentialAgreesWithAbinit()
    {
        var found = await Models.Solve(new() { Crystal = StandardLattice.Hcp.Build(Read("blps/mg.lda.lps", "Mg"), 6.008, 9.802), Smearing = 0.8 * Models.Ev, Method = Method.Bloch });
        Assert.Equal(-1.8427361966, 2 * found.FreeEnergyPerAtom!.Value, 1e-3 * Models.Ev);
    }

    [Theory]
    [InlineData("Al", "spms/Al.psp8", "spms/Al.upf")]
    [InlineData("Si", "spms/Si.psp8", "spms/Si.upf")]
    [InlineData("Al", "blps/al.lda.lps", "blps/al.lda.recpot")]
    [InlineData("Mg", "blps/mg.lda.lps", "blps/mg.lda.recpot")]
    [InlineData("Si", "blps/si.lda.lps", "blps/si.lda.recpot")]
    public void TwoFormatsOfOnePotentialGiveTheSameEnergyDifferences(string symbol, string first, string second)
    {
        double Compression(Ion ion)
        {
            var cell = new UnitCellProblem(new(3.9 * Models.FccMg.Cell / 4.42, [new(ion, default)]), Mat3.Identity, new(new(12, 12, 12), 12, new(4, 4, 4), 0.03, 1e-6, 60, true, Functional.Pbe));
            return UnitCellSolver.Solve(cell with { Deformation = Mat3.FromComponents([0.9, 0.9, 1, 0, 0, 0]) }).FreeEnergy - UnitCellSolver.Solve(cell).FreeEnergy;
        }

        var (one, other) = (Compression(Read(first, symbol)), Compression(Read(second, symbol)));
        TestContext.Current.TestOutputHelper!.WriteLine($"{first}: {one / Models.Ev:F6} eV; {second}: {other / Models.Ev:F6} eV");
        Assert.Equal(one, other, 1e-3 * Models.Ev);
    }

    private static Ion Read(string name, string symbol)
    {
        string? folder = Environment.GetEnvironmentVariable("QCDFT_POTENTIALS");
        Assert.SkipWhen(folder is null, $"QCDFT_POTENTIALS does not name a folder with {name}.");
        return PotentialFile.Read(TextFile.Read(Path.Combine(folder, name)), symbol, Functional.Lda).Ion;
    }
}
