using System.Text.RegularExpressions;
using Dft.Numerics;
using Dft.Numerics.Algebra;

namespace Dft.Seed.Files.Structures;

/// <summary>A crystal as a file gives it.</summary>
/// <param name="Cell">In bohr, one vector a row.</param>
/// <param name="Atoms">Each one's chemical symbol, and its position in units of those vectors.</param>
/// <param name="Warnings">What was assumed or left out.</param>
internal sealed record Structure(Mat3 Cell, ImmutableArray<(string Symbol, Vec3 Fractional)> Atoms, ImmutableArray<string> Warnings);

/// <summary>Tells a structure's format from its content, whatever its name.</summary>
internal static partial class StructureFile
{
    public const string Formats = "a POSCAR, an extended XYZ or a CIF file";

    public const string AsMolecule = "is periodic, and its atoms are taken alone, as they stand; check that the cell's faces do not cut the molecule";

    /// <param name="file">The text.</param>
    /// <param name="species">For a POSCAR without names: the element of each of its groups.</param>
    /// <param name="frame">Which of the file's structures, from one. By default it is the last.</param>
    /// <param name="isolated">Whether it is a molecule, which needs no cell.</param>
    public static Structure Read(TextFile file, string[]? species = null, long? frame = null, bool isolated = false)
    {
        var (format, structures) = CifMark().IsMatch(file.Text) ? ("CIF", CifFile.Read(file)) : XyzMark().IsMatch(file.Text) ? ("XYZ", ExtendedXyzFile.Read(file, isolated)) : (null, [PoscarFile.Read(file, species)]);
        if (format is not null && species is not null) throw new InputException($"{file.Path}: names its own elements, as any {format} file does; remove species from the job");
        var (count, chosen) = (0, default(Structure));
        foreach (var structure in structures) chosen = ++count == frame || frame is null ? structure : chosen;
        if (chosen is null) throw new InputException($"{file.Path}: " + (count == 0 ? "holds no structure" : $"has no frame {frame}, only {count}"));
        return chosen with
        {
            Warnings = [
                .. chosen.Warnings.Select(warning => $"{file.Path} {warning}"),
                .. count > 1 && frame is null ? [$"{file.Path} holds {count} structures, and the last is used; choose with {(isolated ? "molecule" : "crystal")}.frame"] : Array.Empty<string>(),
                .. isolated && format != "XYZ" ? [$"{file.Path} {AsMolecule}"] : Array.Empty<string>(),
                .. char.IsWhiteSpace(file.Text[^1]) ? [] : new[] { $"{file.Path} has no line end after its last line; check that it is not cut short" }],
        };
    }

    /// <summary>The element at the start of a name such as Mg_pv, Mg/4a1b, MG1 or O2-, or null.</summary>
    public static string? Element(string name) => string.Concat(name.Take(4).TakeWhile(char.IsAsciiLetter)) is { Length: <= 2 } letters ? ChemicalElements.Symbol(letters) : null;

    /// <summary>Why a cell cannot hold a number of atoms, or null if it can.</summary>
    public static string? Excess(double atoms) => atoms > Limits.CellAtoms ? $"{atoms} atoms are more than the limit of {Limits.CellAtoms} in a cell; give the crystal's small cell, and let [domain] repeat it" : null;

    public static Mat3 InBohr(Mat3 angstrom, Func<string, InputException> refusal) =>
        Math.Abs(angstrom.Determinant) > 1e-6 ? angstrom / Units.AngstromPerBohr : throw refusal("the cell has no volume");

    [GeneratedRegex(@"^[ \t]*_(cell[._]length|atom_site[._])", RegexOptions.Multiline | RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex CifMark();

    /// <summary>A count alone on the first line, and then no POSCAR's scale and vector.</summary>
    [GeneratedRegex(@"\A\s*[0-9]+[ \t]*\n\s*([a-z""]|([^\n]*\n\s*)?[0-9]+([ \t]+[-+.0-9][^\s]*){3}|[^\n]*\n\s*[a-z])", RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex XyzMark();
}
