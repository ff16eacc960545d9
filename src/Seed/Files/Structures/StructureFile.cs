using System.Text.RegularExpressions;
using Dft.Numerics;
using Dft.Numerics.Algebra;

namespace Dft.Seed.Files.Structures;

/// <summary>
/// Reads a structure in any supported format. The format is recognised from the content, whatever the file's
/// name. The checks that the formats share are here too.
/// </summary>
internal static partial class StructureFile
{
    /// <summary>What a file should be, for the messages.</summary>
    public const string Formats = "a POSCAR, an extended XYZ or a CIF file";

    /// <summary>The warning for a periodic structure that a job uses as a molecule.</summary>
    public const string PeriodicMoleculeWarning =
        "is periodic, and its atoms are taken alone, as they stand; "
        + "check that the cell's faces do not cut the molecule";

    /// <summary>In Å³.</summary>
    private const double SmallestVolume = 1e-6;

    /// <summary>A name that a message quotes is cut to this many characters.</summary>
    private const int LongestQuotedName = 40;

    // An XYZ file has a count alone on its first line. So may a POSCAR, as its title, but a scale and a
    // vector then follow. These patterns describe what follows the count in an XYZ file.
    private const string CountLine = @"\A\s*[0-9]+[ \t]*\n\s*";
    private const string TextOnSecondLine = @"[a-z""]";
    private const string AtomByNumberOnSecondOrThirdLine = @"([^\n]*\n\s*)?[0-9]+([ \t]+[-+.0-9][^\s]*){3}";
    private const string TextOnThirdLine = @"[^\n]*\n\s*[a-z]";

    private enum Format
    {
        Poscar,
        Xyz,
        Cif,
    }

    /// <param name="file">The text.</param>
    /// <param name="species">For a POSCAR without names: the element of each of its groups of atoms.</param>
    /// <param name="frame">Which of the file's structures, counted from one. The default is the last.</param>
    /// <param name="isolated">Whether it is a molecule, which needs no cell.</param>
    public static Structure Read(
        TextFile file,
        string[]? species = null,
        long? frame = null,
        bool isolated = false
    )
    {
        var format = Recognise(file.Text);
        if (format != Format.Poscar && species is not null)
        {
            string name = format == Format.Cif ? "CIF" : "XYZ";
            throw file.Refusal(
                $"names its own elements, as any {name} file does; remove species from the job"
            );
        }

        IEnumerable<Structure> frames = format switch
        {
            Format.Cif => CifFile.Read(file),
            Format.Xyz => ExtendedXyzFile.Read(file, isolated),
            _ => [PoscarFile.Read(file, species)],
        };
        var (chosen, frameCount) = ChooseFrame(file, frames, frame);

        List<string> warnings = [.. chosen.Warnings];
        if (frameCount > 1 && frame is null)
        {
            string table = isolated ? "molecule" : "crystal";
            warnings.Add($"holds {frameCount} structures, and the last is used; choose with {table}.frame");
        }

        if (isolated && format != Format.Xyz)
        {
            warnings.Add(PeriodicMoleculeWarning);
        }

        if (!char.IsWhiteSpace(file.Text[^1]))
        {
            warnings.Add("has no line end after its last line; check that it is not cut short");
        }

        return chosen with
        {
            Warnings = [.. warnings.Select(warning => $"{file.Path} {warning}")],
        };
    }

    /// <summary>The element at the start of a name such as Mg_pv, Mg/4a1b, MG1 or O2-, or null.</summary>
    public static string? Element(string name)
    {
        // A symbol has one or two letters, so a third shows that the name is some other word.
        int letters = name.Take(3).TakeWhile(char.IsAsciiLetter).Count();
        return letters <= 2 ? ChemicalElements.Symbol(name[..letters]) : null;
    }

    /// <summary>The cause to give when a name has no element at its start.</summary>
    public static string NoElementIn(string name) =>
        $"\"{name[..Math.Min(LongestQuotedName, name.Length)]}\" does not begin with a chemical symbol";

    public static void CheckAtomCount(double count, Func<string, InputException> refusal)
    {
        if (count > Limits.CellAtoms)
        {
            throw refusal(
                $"{count} atoms are more than the limit of {Limits.CellAtoms} in a cell; "
                    + "give the crystal's small cell, and let [domain] repeat it"
            );
        }
    }

    /// <summary>Converts a cell from Å, and refuses it if it has no volume.</summary>
    public static Mat3 CellInBohr(Mat3 cellInAngstrom, Func<string, InputException> refusal)
    {
        bool hasVolume = Math.Abs(cellInAngstrom.Determinant) > SmallestVolume;
        return hasVolume ? cellInAngstrom / Units.AngstromPerBohr : throw refusal("the cell has no volume");
    }

    private static Format Recognise(string text)
    {
        if (CifTag().IsMatch(text))
        {
            return Format.Cif;
        }

        return XyzStart().IsMatch(text) ? Format.Xyz : Format.Poscar;
    }

    /// <summary>Reads every frame, and keeps only the wanted one.</summary>
    private static (Structure Chosen, int FrameCount) ChooseFrame(
        TextFile file,
        IEnumerable<Structure> frames,
        long? wanted
    )
    {
        Structure? chosen = null;
        int count = 0;
        foreach (var structure in frames)
        {
            count++;
            if (wanted is null || count == wanted)
            {
                chosen = structure;
            }
        }

        if (chosen is null)
        {
            throw file.Refusal(count == 0 ? "holds no structure" : $"has no frame {wanted}, only {count}");
        }

        return (chosen, count);
    }

    /// <summary>A line that starts with a tag of the cell's lengths or of the sites.</summary>
    [GeneratedRegex(
        @"^[ \t]*_(cell[._]length|atom_site[._])",
        RegexOptions.Multiline | RegexOptions.IgnoreCase | RegexOptions.NonBacktracking
    )]
    private static partial Regex CifTag();

    [GeneratedRegex(
        $"{CountLine}({TextOnSecondLine}|{AtomByNumberOnSecondOrThirdLine}|{TextOnThirdLine})",
        RegexOptions.IgnoreCase | RegexOptions.NonBacktracking
    )]
    private static partial Regex XyzStart();
}
