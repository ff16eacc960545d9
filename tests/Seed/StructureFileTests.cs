using System.Text;
using Dft.Numerics.Crystals;
using Dft.Numerics.Studies;
using Dft.Seed;
using Dft.Seed.Files;
using Dft.Seed.Files.Structures;
using Dft.Seed.Jobs;

namespace Dft.Tests.Seed;

public sealed class StructureFileTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public static TheoryData<string> Formats => [.. StructureTexts.ByFormat.Keys];

    [Theory]
    [MemberData(nameof(Formats))]
    public void EachFormatGivesTheCrystalHoweverItIsSaved(string format)
    {
        string text = StructureTexts.ByFormat[format];
        string[] forms = [text, text.ReplaceLineEndings("\r\n"), text.ReplaceLineEndings("\r"), text.Replace(' ', '\t'), text.Replace("\n", " \n\n", StringComparison.Ordinal), "\n\n" + text + "\n\n",
            text.ToUpperInvariant(), text.ToLowerInvariant(), text.Replace('-', '−'), text.Replace(' ', '\u00A0')];
        foreach (var (form, encoding) in forms.SelectMany(form => new[] { new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode }.Select(encoding => (form, encoding))))
        {
            File.WriteAllText(sandbox.PathOf("in"), form, encoding);
            var structure = StructureFile.Read(TextFile.Read(sandbox.PathOf("in")));
            Assert.True(IsRight(structure), form);
            Assert.Empty(structure.Warnings);
        }
    }

    [Fact]
    public void RoundedCopiesOfAnAtomAreOneAtomEvenAcrossASkewedCellsWall()
    {
        var (random, cell) = (new Random(3), new Mat3(new(6, 0, 0), new(17, 5, 0), new(-9, 4, 7)));
        var atoms = new DistinctAtoms(cell);
        foreach (Vec3 point in (5 * Int3.One).Points())
        {
            for (int copy = 0; copy < 8; copy++) atoms.Add("Mg", point / 5 + random.Next(-1, 2) * (Vec3)Int3.One + Vec3.Of(_ => 0.05 * (random.NextDouble() - 0.5)) * cell.Inverse);
        }

        Assert.Equal(125, atoms.All.Count);
    }

    /// <summary>A changed digit makes another valid crystal, so the damage here is of the kinds that leave a trace.</summary>
    [Theory]
    [MemberData(nameof(Formats))]
    public void ADamagedFileIsReadRightlyOrRefusedOrWarnedOf(string format)
    {
        var (random, text, refused) = (new Random(7), StructureTexts.ByFormat[format], 0);
        for (int trial = 0; trial < 600; trial++)
        {
            var (at, lines) = (random.Next(text.Length), text.Split('\n').ToList());
            int line = random.Next(lines.Count);
            string damaged = (trial % 4) switch
            {
                0 => text[..at],
                1 => string.Join('\n', lines.Where((_, i) => i != line)),
                2 => string.Join('\n', lines.Take(line + 1).Concat(lines.Skip(line))),
                _ => text.Insert(at, ((string[])["\uFFFD", "$", "@@", "~" + new string('9', 400), "\u0001"])[random.Next(5)]),
            };
            try
            {
                sandbox.Write("in", damaged);
                var job = JobReader.Read(sandbox.Write("job.toml", "[crystal]\nfile = 'in'\n[electrons]\nsmearing = '1 eV'"));
                Assert.True(!job.Warnings.IsEmpty || IsRight(StructureFile.Read(TextFile.Read(sandbox.PathOf("in")))), damaged);
            }
            catch (InputException refusal)
            {
                Assert.Contains("job.toml: crystal.file: ", refusal.Message);
                refused++;
            }
        }

        Assert.InRange(refused, 200, 599);
    }

    [Theory]
    [InlineData("cif", "MG1 1.0", "MG1 0.5", "line 29: MG1 has a partial occupancy of 0.5")]
    [InlineData("cif", "_symmetry_equiv_pos_as_xyz", "_other", "line 15: the space group P 4 is given with no symmetry operations")]
    [InlineData("cif", "4 y,1.0-x,z\n", "", "do not form a group")]
    [InlineData("cif", "_b 3.000(2)", "_b 4", "no symmetry of the cell")]
    [InlineData("cif", "x,y,z", "x,y", "line 19: this is not a symmetry operation")]
    [InlineData("direct", "Mg Al\n", "", "has no line of elements; give one for each of its 2 counts")]
    [InlineData("direct", "1 1", "1000 1001", "more than the limit of 2000")]
    [InlineData("xyz by number", "lattice", "box", "plain XYZ, which has no cell")]
    public void WhatCannotBeReadIsRefusedByName(string format, string good, string bad, string message) => Assert.Contains(
        message, Assert.Throws<InputException>(() => StructureFile.Read(new("in", StructureTexts.ByFormat[format].Replace(good, bad, StringComparison.Ordinal), ""))).Message);

    [Fact]
    public void AFrameCanBeChosenAndAPoscarCanBeNamed()
    {
        var frames = new TextFile("in", StructureTexts.ByFormat["xyz"] + StructureTexts.ByFormat["xyz"].Replace("3.6", "4", StringComparison.Ordinal), "");
        Assert.True(IsRight(StructureFile.Read(frames, frame: 1)));
        Assert.Equal(4, StructureFile.Read(frames).Cell.C.Z * Units.AngstromPerBohr, 1e-12);
        Assert.Contains("holds 2 structures", Assert.Single(StructureFile.Read(frames).Warnings));

        string unnamed = StructureTexts.ByFormat["direct"].Replace("Mg Al\n", "", StringComparison.Ordinal);
        Assert.True(IsRight(StructureFile.Read(new("in", unnamed, ""), ["Mg", "Al"])));
        Assert.True(IsRight(StructureFile.Read(new("in", unnamed.Replace("B2", "Mg Al", StringComparison.Ordinal), ""))));
    }

    /// <summary>Magnesium with three decimals, in a left-handed cell whose third vector leans over by the first.</summary>
    [Fact]
    public async Task ALeftHandedSkewedAndRoundedCellGivesTheSamePhysics()
    {
        sandbox.Write("POSCAR", "Mg\n0.529177210903\n-3.0875 5.3477 0\n6.175 0 0\n-3.0875 5.3477 10.068\nMg\n2\nDirect\n0 0 0\n0.167 0.333 0.5\n");
        var skewed = JobReader.Read(sandbox.Write("job.toml", "[crystal]\nfile = 'POSCAR'\n[electrons]\nsmearing = '2 eV'")).Study;
        Assert.Equal(24, SpaceGroup.Of(skewed.Crystal).Length);
        Assert.True(skewed.Crystal.Cell.Determinant < 0);

        var clean = skewed with { Crystal = Models.HcpMg };
        var (first, second) = (await Models.Solve(clean), await Models.Solve(skewed));
        Assert.Equal(first.FreeEnergyPerAtom!.Value, second.FreeEnergyPerAtom!.Value, 5e-4 * Models.Ev);
        Near.Equal(first.Bulk!.Stress, second.Bulk!.Stress, 0.02 * Models.GPa);

        static Task<Findings> Vacancy(Study study) => Models.Solve(study with { Method = Method.Gauss, Accuracy = Accuracy.Draft, Atoms = 1000, Defects = [Models.Vacancy] });
        Assert.Equal((await Vacancy(clean)).FormationEnergy!.Value, (await Vacancy(skewed)).FormationEnergy!.Value, 0.01 * Models.Ev);
    }

    public void Dispose() => sandbox.Dispose();

    private static bool IsRight(Structure structure) => (Units.AngstromPerBohr * structure.Cell - Mat3.Diagonal(new(3, 3, 3.6))).MaxAbs < 1e-9
        && structure.Atoms is [("Mg", var corner), ("Al", var centre)] && corner.MaxAbs < 1e-9 && (centre - new Vec3(0.5, 0.5, 0.5)).MaxAbs < 1e-9;
}
