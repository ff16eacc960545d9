using Dft.Numerics.Energies;
using Dft.Seed;
using Dft.Seed.Files;
using Dft.Seed.Files.Potentials;

namespace Dft.Tests.Seed;

public class PotentialFileTests
{
    private const string FileName = "mg.psp";

    /// <summary>The largest relative error of a potential that was read correctly.</summary>
    private const double Tolerance = 2e-5;

    private const int MostPaddingCharacters = 1_000_000;
    private const long MostAllocatedBytes = 100_000_000;

    private enum Damage
    {
        CutShort,
        Garbled,
        LineMissing,
        LineRepeated,
        LongBlankLine,
        TextAppended,
    }

    public static TheoryData<string> Formats => [.. PotentialTexts.ByFormat.Keys];

    [Theory]
    [MemberData(nameof(Formats))]
    public void EachFormatGivesTheAnalyticPotential(string format)
    {
        var potential = Read(PotentialTexts.ByFormat[format]);
        Assert.InRange(PotentialTexts.Error(potential.Ion, format), 0, Tolerance);
        Assert.Empty(potential.Warnings("it", Functional.Lda));

        // A recpot file does not name its functional.
        string[] expected = format == "recpot" ? [] : ["it was made for LDA, and this run uses PBE"];
        Assert.Equal(expected, potential.Warnings("it", Functional.Pbe));
    }

    [Theory]
    [InlineData(
        "psp8",
        "12.0 2.0",
        "13.0 2.0",
        "line 2: this potential is for Al, and the job gives it to Mg"
    )]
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
    public void AFileThatWouldGiveAWrongEnergyIsRefusedByName(
        string format,
        string good,
        string bad,
        string message
    )
    {
        string text = PotentialTexts.ByFormat[format].Replace(good, bad, StringComparison.Ordinal);
        var refusal = Assert.Throws<InputException>(() => Read(text));
        Assert.Contains(message, refusal.Message);
    }

    /// <summary>
    /// There is one exception. An analytic potential that is cut inside its very last number is still a
    /// complete potential, so it gets a warning instead.
    /// </summary>
    [Theory]
    [MemberData(nameof(Formats))]
    public void AFileThatIsCutGarbledOrPaddedIsReadRightOrRefused(string format)
    {
        string text = PotentialTexts.ByFormat[format];
        int refusals = 0;
        for (int seed = 0; seed < 120; seed++)
        {
            string damaged = Damaged(text, seed);
            long allocatedBefore = GC.GetAllocatedBytesForCurrentThread();
            try
            {
                var potential = Read(damaged);
                bool isRight = PotentialTexts.Error(potential.Ion, format) < Tolerance;
                bool wasCut = text.StartsWith(damaged, StringComparison.Ordinal);
                bool warnsOfCut = wasCut && potential.TruncationWarning is not null;
                Assert.True(isRight || warnsOfCut, $"Seed {seed} was misread.");
            }
            catch (InputException refusal)
            {
                Assert.StartsWith(FileName, refusal.Message);
                refusals++;
            }

            long allocated = GC.GetAllocatedBytesForCurrentThread() - allocatedBefore;
            Assert.InRange(allocated, 0, MostAllocatedBytes);
        }

        Assert.InRange(refusals, 30, 100);
    }

    /// <summary>The seeds go through the kinds of damage in turn, two seeds to each.</summary>
    private static string Damaged(string text, int seed)
    {
        // Every second seed aims at the header, where the counts are.
        const int HeaderLength = 300;
        int targetLength = seed % 2 == 0 ? text.Length : Math.Min(text.Length, HeaderLength);
        var random = new Random(seed);
        int position = random.Next(targetLength);
        int line = text.AsSpan(0, position).Count('\n');
        List<string> lines = [.. text.Split('\n')];

        var damage = (Damage)(seed / 2 % Enum.GetValues<Damage>().Length);
        switch (damage)
        {
            case Damage.CutShort:
                return text[..position];
            case Damage.Garbled:
                string garbage = random.GetString("x?*<\"\0é", 1 + random.Next(3));
                return text.Remove(position, 1).Insert(position, garbage);
            case Damage.TextAppended:
                return text + random.GetString("abc \n", random.Next(MostPaddingCharacters));
            case Damage.LineMissing:
                lines.RemoveAt(line);
                break;
            case Damage.LineRepeated:
                lines.Insert(line, lines[line]);
                break;
            case Damage.LongBlankLine:
                lines.Insert(line, new string(' ', random.Next(MostPaddingCharacters)));
                break;
        }

        return string.Join('\n', lines);
    }

    private static Pseudopotential Read(string text) =>
        PotentialFile.Read(new TextFile(FileName, text, Sha256: ""), "Mg", Functional.Lda);
}
