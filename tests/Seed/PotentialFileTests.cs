using Dft.Numerics.Crystals;
using Dft.Numerics.Studies;
using Dft.Seed;
using Dft.Seed.Files;

namespace Dft.Tests.Seed;

public class PotentialFileTests
{
    private const double Width = 1.2;

    /// <summary>A Gaussian ion, v = −2 erf(r/w)/r, written as Fortran would.</summary>
    private static readonly string Gaussian = "a model\n12.0 2.0 20260101 zatom,zion,pspd\n8 7 0 0 500 0 pspcod\n0 -1 0 rchrg\n0 0 0 0 0 nproj\n0 extension\n0\n"
        + string.Concat(Enumerable.Range(0, 500).Select(i => (Row: i + 1, R: Math.Max(0.02 * i, 1e-9)))
            .Select(p => $"{p.Row} {p.R:F2} {-2 * MathNet.Numerics.SpecialFunctions.Erf(p.R / Width) / p.R:E14}\n".Replace('E', 'D')));

    [Fact]
    public void ALocalPsp8FileGivesItsAnalyticFormFactor()
    {
        var (ion, warning) = Psp8File.Read(new("mg.psp8", Gaussian, ""), "Mg");
        Assert.Equal((2, null), (ion.Valence, warning));
        Assert.Equal(-8 * Math.PI * Math.Exp(-1.7 * 1.7 * Width * Width / 4) / (1.7 * 1.7), ion.FormFactor(1.7), 1e-6);
        Assert.Contains("functional 11", Psp8File.Read(new("mg.psp8", Gaussian.Replace("8 7 0", "8 11 0", StringComparison.Ordinal), ""), "Mg").Warning);
    }

    [Theory]
    [InlineData("12.0 2.0", "13.0 2.0", "line 2: this potential is for Al, and the job gives it to Mg")]
    [InlineData("12.0 2.0", "12.0 3.0", "not at minus the valence")]
    [InlineData("8 7 0", "3 7 0", "line 3: this is ABINIT's format 3")]
    [InlineData("0 -1 0", "1.5 1 0", "line 4: this potential has a core correction")]
    [InlineData("0 0 0 0 0 nproj", "2 0 0 0 0 nproj", "line 5: this potential has non-local projectors")]
    [InlineData("0 500 0", "0 600 0", "the file ends before row 501 of 600")]
    [InlineData("0 500 0", "0 2e9 0", "line 3: mmax is")]
    [InlineData("\n7 0.12", "\n7 0.13", "line 14: the radii must rise evenly")]
    [InlineData("\n7 0.12", "\n8 0.12", "line 14: row 7 is numbered 8")]
    [InlineData("\n7 0.12", "\n7 NaN", "line 14: expected row 7")]
    [InlineData("a model", "<UPF version=\"2.0.1\">", "is a UPF")]
    public void AFileThatWouldGiveAWrongEnergyIsRefused(string good, string bad, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Psp8File.Read(new("mg.psp8", Gaussian.Replace(good, bad, StringComparison.Ordinal), ""), "Mg")).Message);

    [Fact]
    public void AFileCutAnywhereBeforeItsLastNumberIsRefused()
    {
        for (int length = 0; length < Gaussian.LastIndexOf(' '); length += 97) Assert.Throws<InputException>(() => Psp8File.Read(new("mg.psp8", Gaussian[..length], ""), "Mg"));
    }

    /// <summary>ABINIT 9.6.2 with the same file: 20 Ha, 12 × 12 × 8 k-points, ixc 7, occopt 3, tsmear 0.8 eV.</summary>
    [Fact]
    public async Task ThePublishedMagnesiumPotentialAgreesWithAbinit()
    {
        string? folder = Environment.GetEnvironmentVariable("QCDFT_POTENTIALS");
        Assert.SkipWhen(folder is null, "QCDFT_POTENTIALS does not name a folder with blps/mg.lda.lps.");
        var (ion, _) = Psp8File.Read(TextFile.Read(Path.Combine(folder, "blps", "mg.lda.lps")), "Mg");
        var found = await Models.Solve(new() { Crystal = StandardLattice.Hcp.Build(ion, 6.008, 9.802), Smearing = 0.8 * Models.Ev, Method = Method.Bloch });
        Assert.Equal(-1.8427361966, found.Bulk!.FreeEnergy, 1e-3 * Models.Ev);
    }
}
