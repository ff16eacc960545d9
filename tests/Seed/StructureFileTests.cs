using System.Text;
using Dft.Numerics.Crystals;
using Dft.Numerics.Inputs;
using Dft.Numerics.Problems.Cells;
using Dft.Numerics.Problems.PointDefects;
using Dft.Seed;
using Dft.Seed.Files;
using Dft.Seed.Files.Structures;
using Dft.Seed.Jobs;

namespace Dft.Tests.Seed;

/// <summary>The readers of POSCAR, extended XYZ and CIF. Every sample text holds the same crystal.</summary>
public sealed class StructureFileTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    private enum Damage
    {
        Truncation,
        MissingLine,
        RepeatedLine,
        StrayText,
    }

    public static TheoryData<string> Formats => [.. StructureTexts.ByFormat.Keys];

    [Theory]
    [MemberData(nameof(Formats))]
    public void EachFormatGivesTheCrystalHoweverItIsSaved(string format)
    {
        const char minusSign = '−';
        const char noBreakSpace = '\u00A0';
        string text = StructureTexts.ByFormat[format];
        string[] variants =
        [
            text,
            text.ReplaceLineEndings("\r\n"),
            text.ReplaceLineEndings("\r"),
            text.Replace(' ', '\t'),
            text.Replace("\n", " \n\n", StringComparison.Ordinal),
            "\n\n" + text + "\n\n",
            text.ToUpperInvariant(),
            text.ToLowerInvariant(),
            text.Replace('-', minusSign),
            text.Replace(' ', noBreakSpace),
        ];
        var unmarkedUtf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        Encoding[] encodings = [unmarkedUtf8, Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];

        string path = sandbox.PathOf("in");
        foreach (string variant in variants)
        {
            foreach (Encoding encoding in encodings)
            {
                File.WriteAllText(path, variant, encoding);
                Structure structure = StructureFile.Read(TextFile.Read(path));
                Assert.True(IsTheSampleCrystal(structure), variant);
                Assert.Empty(structure.Warnings);
            }
        }
    }

    [Fact]
    public void RoundedCopiesOfAnAtomAreOneAtomEvenAcrossASkewedCellsWall()
    {
        var random = new Random(3);
        var cell = new Mat3(new Vec3(6, 0, 0), new Vec3(17, 5, 0), new Vec3(-9, 4, 7));
        var atoms = new DistinctAtoms(cell);

        foreach (Vec3 point in (5 * Int3.One).Points())
        {
            for (int copy = 0; copy < 8; copy++)
            {
                Vec3 latticeVector = random.Next(-1, 2) * (Vec3)Int3.One;
                Vec3 roundingInBohr = Vec3.Of(_ => 0.05 * (random.NextDouble() - 0.5));
                atoms.Add("Mg", point / 5 + latticeVector + roundingInBohr * cell.Inverse);
            }
        }

        Assert.Equal(125, atoms.All.Count);
    }

    /// <summary>
    /// A changed digit makes another valid crystal, so the damage here is of the kinds that leave a trace.
    /// </summary>
    [Theory]
    [MemberData(nameof(Formats))]
    public void ADamagedFileIsReadRightlyOrRefusedOrWarnedOf(string format)
    {
        const string jobText = "[crystal]\nfile = 'in'\n[electrons]\nsmearing = '1 eV'";
        var random = new Random(7);
        Damage[] kinds = Enum.GetValues<Damage>();
        int refusals = 0;
        for (int trial = 0; trial < 600; trial++)
        {
            string damaged = Damaged(StructureTexts.ByFormat[format], kinds[trial % kinds.Length], random);
            string path = sandbox.Write("in", damaged);
            try
            {
                Job job = JobReader.Read(sandbox.Write("job.toml", jobText));
                if (job.Warnings.All(warning => warning.Contains("no potential", StringComparison.Ordinal)))
                    Assert.True(IsTheSampleCrystal(StructureFile.Read(TextFile.Read(path))), damaged);
            }
            catch (InputException refusal)
            {
                Assert.Contains("job.toml: crystal.file: ", refusal.Message);
                refusals++;
            }
        }

        Assert.InRange(refusals, 200, 599);
    }

    [Theory]
    [InlineData("cif", "MG1 1.0", "MG1 0.5", "line 29: MG1 has a partial occupancy of 0.5")]
    [InlineData(
        "cif",
        "_symmetry_equiv_pos_as_xyz",
        "_other",
        "line 15: the space group P 4 is given with no symmetry operations"
    )]
    [InlineData("cif", "4 y,1.0-x,z\n", "", "do not form a group")]
    [InlineData("cif", "_b 3.000(2)", "_b 4", "no symmetry of the cell")]
    [InlineData("cif", "x,y,z", "x,y", "line 19: this is not a symmetry operation")]
    [InlineData("direct", "Mg Al\n", "", "has no line of elements; give one for each of its 2 counts")]
    [InlineData("direct", "1 1", "1000 1001", "more than the limit of 2000")]
    [InlineData("xyz by number", "lattice", "box", "plain XYZ, which has no cell")]
    public void WhatCannotBeReadIsRefusedByName(string format, string good, string bad, string message)
    {
        string text = StructureTexts.ByFormat[format].Replace(good, bad, StringComparison.Ordinal);

        var refusal = Assert.Throws<InputException>(() => StructureFile.Read(FileOf(text)));

        Assert.Contains(message, refusal.Message);
    }

    [Fact]
    public void AFrameCanBeChosenAndTheLastIsTheDefault()
    {
        string first = StructureTexts.ByFormat["xyz"];
        string taller = first.Replace("3.6", "4", StringComparison.Ordinal);
        TextFile frames = FileOf(first + taller);

        Assert.True(IsTheSampleCrystal(StructureFile.Read(frames, frame: 1)));

        Structure byDefault = StructureFile.Read(frames);
        Assert.Equal(4, byDefault.Cell.C.Z * Units.AngstromPerBohr, 1e-12);
        Assert.Contains("holds 2 structures", Assert.Single(byDefault.Warnings));
    }

    [Fact]
    public void APoscarWithoutElementsTakesThemFromTheJobOrFromItsTitle()
    {
        string unnamed = StructureTexts.ByFormat["direct"].Replace("Mg Al\n", "", StringComparison.Ordinal);
        string namedInTitle = unnamed.Replace("B2", "Mg Al", StringComparison.Ordinal);

        Assert.True(IsTheSampleCrystal(StructureFile.Read(FileOf(unnamed), ["Mg", "Al"])));
        Assert.True(IsTheSampleCrystal(StructureFile.Read(FileOf(namedInTitle))));
    }

    /// <summary>
    /// Magnesium with three decimals, in a left-handed cell whose third vector leans over by the first.
    /// </summary>
    [Fact]
    [Trait("Tier", "Slow")]
    public async Task ALeftHandedSkewedAndRoundedCellGivesTheSamePhysics()
    {
        const string poscar = """
            Mg
            0.529177210903
            -3.0875 5.3477 0
            6.175 0 0
            -3.0875 5.3477 10.068
            Mg
            2
            Direct
            0 0 0
            0.167 0.333 0.5

            """;
        sandbox.Write("POSCAR", poscar);
        string path = sandbox.Write("job.toml", "[crystal]\nfile = 'POSCAR'\n[electrons]\nsmearing = '2 eV'");
        var skewed = Assert.IsType<PerfectCellProblem>(JobReader.Read(path).Problem);
        Assert.Equal(24, SpaceGroup.Of(skewed.Model.Crystal).Length);
        Assert.True(skewed.Model.Crystal.Cell.Determinant < 0);

        var clean = skewed with { Model = skewed.Model with { Crystal = Models.HcpMg } };
        var cleanCell = await Models.Solve<PeriodicCellResult>(clean);
        var skewedCell = await Models.Solve<PeriodicCellResult>(skewed);
        Assert.Equal(cleanCell.FreeEnergyPerAtom, skewedCell.FreeEnergyPerAtom, 5e-4 * Models.Ev);
        Near.Equal(cleanCell.Bulk.Stress, skewedCell.Bulk.Stress, 0.02 * Models.GPa);

        double cleanVacancy = await VacancyFormationEnergy(clean.Model);
        double skewedVacancy = await VacancyFormationEnergy(skewed.Model);
        Assert.Equal(cleanVacancy, skewedVacancy, 0.01 * Models.Ev);
    }

    public void Dispose() => sandbox.Dispose();

    private static TextFile FileOf(string text) => new(Path: "in", text, Sha256: "");

    private static string Damaged(string text, Damage damage, Random random)
    {
        string[] strayTexts = ["\uFFFD", "$", "@@", "~" + new string('9', 400), "\u0001"];
        string[] lines = text.Split('\n');
        int position = random.Next(text.Length);
        int line = random.Next(lines.Length);
        return damage switch
        {
            Damage.Truncation => text[..position],
            Damage.MissingLine => string.Join('\n', lines.Where((_, index) => index != line)),
            Damage.RepeatedLine => string.Join('\n', lines.Take(line + 1).Concat(lines.Skip(line))),
            _ => text.Insert(position, strayTexts[random.Next(strayTexts.Length)]),
        };
    }

    /// <summary>A cell of 3 × 3 × 3.6 Å, with magnesium at its corner and aluminium at its centre.</summary>
    private static bool IsTheSampleCrystal(Structure structure)
    {
        if (structure.Atoms is not [("Mg", var corner), ("Al", var centre)])
            return false;

        Mat3 cellError = Units.AngstromPerBohr * structure.Cell - Mat3.Diagonal(new Vec3(3, 3, 3.6));
        Vec3 centreError = centre - new Vec3(0.5, 0.5, 0.5);
        return cellError.MaxAbs < 1e-9 && corner.MaxAbs < 1e-9 && centreError.MaxAbs < 1e-9;
    }

    private static async Task<double> VacancyFormationEnergy(Model host)
    {
        Model draft = host with { Accuracy = Accuracy.Draft };
        var problem = new EmbeddedDefectProblem(draft, [Models.Vacancy], Atoms: 1000);
        var result = await Models.Solve<EmbeddedDefectResult>(problem);
        return result.FormationEnergy;
    }
}
