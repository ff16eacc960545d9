using Dft.Numerics.Energies;
using Dft.Seed;
using Dft.Seed.Files.Potentials;

namespace Dft.Tests.Seed;

public class PotentialFileTests
{
    public static TheoryData<string> Formats => [.. PotentialTexts.ByFormat.Keys];

    [Theory]
    [MemberData(nameof(Formats))]
    public void EachFormatGivesTheAnalyticPotential(string format)
    {
        var potential = Read(PotentialTexts.ByFormat[format]);
        Assert.InRange(PotentialTexts.Error(potential.Ion, format), 0, 2e-5);
        Assert.Empty(potential.Warnings("it", Functional.Lda));
        Assert.Equal(format == "recpot" ? [] : ["it was made for LDA, and this run uses PBE"], potential.Warnings("it", Functional.Pbe));
    }

    [Theory]
    [InlineData("psp8", "12.0 2.0", "13.0 2.0", "line 2: this potential is for Al, and the job gives it to Mg")]
    [InlineData("psp8", "12.0 2.0", "12.0 3.0", "not at minus the valence")]
    [InlineData("psp8", "8 7 1", "7 7 1", "is a PAW dataset")]
    [InlineData("psp8", "8 7 1", "6 7 1", "is in ABINIT's format 6")]
    [InlineData("psp8", "0 extension", "2 extension", "spin-orbit")]
    [InlineData("psp8", "4 300 0", "4 2e9 0", "line 3: mmax is")]
    [InlineData("psp8", "\n7 0.12", "\n7 0.13", "line 14: the radii must rise evenly")]
    [InlineData("psp8", "\n7 0.12", "\n8 0.12", "line 14: row 7 is numbered 8")]
    [InlineData("psp8", "\n7 0.12", "\n7 NaN", "line 14: expected row 7")]
    [InlineData("psp8", "\n7 0.12 ", "\n7 0.12 9.9 ", "jump near")]
    [InlineData("upf", "\"NC\"", "\"US\"", "is an ultrasoft potential")]
    [InlineData("upf", "\"NC\"", "\"PAW\"", "is a PAW dataset")]
    [InlineData("upf", "has_so=\"F\"", "has_so=\"T\"", "spin-orbit")]
    [InlineData("upf", "\"Mg\"", "\"Ca\"", "is for Ca")]
    [InlineData("upf", "UPF", "PP_UPF", "version 1")]
    [InlineData("recpot", "30.0", "24.4949", "valence")]
    [InlineData("cp2k", "Mg", "Be", "is for Be")]
    [InlineData("cp2k", "\n 2\n 0.6", "\n 2 SOC\n 0.6", "spin-orbit")]
    public void AFileThatWouldGiveAWrongEnergyIsRefusedByName(string format, string good, string bad, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(PotentialTexts.ByFormat[format].Replace(good, bad, StringComparison.Ordinal))).Message);

    /// <summary>An analytic potential cut inside its very last number is still a whole one, so that alone gets a warning instead.</summary>
    [Theory]
    [MemberData(nameof(Formats))]
    public void AFileThatIsCutGarbledOrPaddedIsReadRightOrRefused(string format)
    {
        string text = PotentialTexts.ByFormat[format];
        string[] lines = text.Split('\n');
        int refusals = 0;
        for (int seed = 0; seed < 120; seed++)
        {
            var random = new Random(seed);
            // Half of the damage goes to the header, where the counts are.
            int at = random.Next(seed % 2 == 0 ? text.Length : Math.Min(text.Length, 300)), line = text.AsSpan(0, at).Count('\n');
            string damaged = (seed / 2 % 6) switch
            {
                0 => text[..at],
                1 => text.Remove(at, 1).Insert(at, random.GetString("x?*<\"\0é", 1 + random.Next(3))),
                2 => string.Join('\n', lines.Where((_, i) => i != line)),
                3 => string.Join('\n', [.. lines[..(line + 1)], .. lines[line..]]),
                4 => string.Join('\n', [.. lines[..line], new(' ', random.Next(1_000_000)), .. lines[line..]]),
                _ => text + random.GetString("abc \n", random.Next(1_000_000)),
            };
            long before = GC.GetAllocatedBytesForCurrentThread();
            try
            {
                var potential = Read(damaged);
                Assert.True(PotentialTexts.Error(potential.Ion, format) < 2e-5 || (potential.Doubt is not null && text.StartsWith(damaged, StringComparison.Ordinal)), $"Seed {seed} was misread.");
            }
            catch (InputException refusal)
            {
                Assert.StartsWith("mg.psp", refusal.Message);
                refusals++;
            }

            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100_000_000);
        }

        Assert.InRange(refusals, 30, 100);
    }

    private static Pseudopotential Read(string text) => PotentialFile.Read(new("mg.psp", text, ""), "Mg", Functional.Lda);
}
