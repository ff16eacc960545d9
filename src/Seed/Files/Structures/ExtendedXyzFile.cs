using System.Text.RegularExpressions;
using Dft.Numerics.Algebra;

namespace Dft.Seed.Files.Structures;

/// <summary>
/// Extended XYZ, as specified at github.com/libAtoms/extxyz. Lengths are in Å. Each frame is the number of
/// atoms, a comment line of keys and values, and a row for each atom. The key Lattice gives the cell, and the
/// key Properties gives the columns of the rows.
/// <para>A molecule may be in plain XYZ, whose comment line holds any text or none.</para>
/// </summary>
/// <param name="lines">The file.</param>
/// <param name="isolated">Whether it is read as a molecule, which needs no cell.</param>
internal sealed partial class ExtendedXyzFile(NumberLines lines, bool isolated)
{
    /// <summary>The frames, each read when it is asked for.</summary>
    public static IEnumerable<Structure> Read(TextFile file, bool isolated)
    {
        var lines = new NumberLines(file, StructureFile.Formats);
        var reader = new ExtendedXyzFile(lines, isolated);
        while (!lines.AtEnd)
        {
            yield return reader.ReadFrame();
        }
    }

    private Structure ReadFrame()
    {
        int count = ReadAtomCount();

        // Blank lines are skipped. So if a molecule's comment is blank, this reads its first atom instead.
        lines.ReadWords("the line of keys");
        bool hasBlankComment = isolated && lines.FollowsBlank;
        var comment = new XyzCommentLine(hasBlankComment ? "" : lines.Text);

        var cell = isolated ? Mat3.Identity : Cell(comment);
        var columns = XyzColumns.Parse(comment.Text("Properties"), lines.Refusal);
        var toFractional = cell.Inverse / Units.AngstromPerBohr;
        var atoms = new StructureAtom[count];
        for (int i = 0; i < count; i++)
        {
            string what = $"atom {i + 1} of {count}";
            bool isReadAlready = i == 0 && hasBlankComment;
            if (!isReadAlready)
            {
                lines.ReadWords(what);
            }

            string[] row = CurrentRow(columns, what);
            string symbol = Element(row, columns.Element);
            var position = Vec3.Of(axis => Number(row, columns.Position + axis));
            atoms[i] = new StructureAtom(symbol, position * toFractional);
        }

        return new Structure(cell, [.. atoms], [.. Warnings(comment)]);
    }

    private int ReadAtomCount()
    {
        string[] words = lines.ReadWords("the number of atoms");
        if (words.Length != 1 || !int.TryParse(words[0], out int count) || count < 1)
        {
            throw lines.Refusal(
                "expected the number of atoms, alone on its line; the count before may be wrong"
            );
        }

        StructureFile.CheckAtomCount(count, lines.Refusal);
        return count;
    }

    private Mat3 Cell(XyzCommentLine comment)
    {
        if (!comment.Has("Lattice"))
        {
            throw lines.Refusal(
                "there is no Lattice, so this is plain XYZ, which has no cell; write it as extended XYZ"
            );
        }

        string[] items = comment.List("Lattice");
        double[] numbers = [.. items.Select(item => FortranNumber.Parse(item)).OfType<double>()];
        if (items.Length != 9 || numbers.Length != 9)
        {
            throw lines.Refusal("Lattice needs nine numbers");
        }

        var vectors = Vec3.Unflatten(numbers);
        return StructureFile.CellInBohr(new Mat3(vectors[0], vectors[1], vectors[2]), lines.Refusal);
    }

    /// <summary>The entries of the current line, without their quotes.</summary>
    private string[] CurrentRow(XyzColumns columns, string what)
    {
        // One entry more than expected is enough to show that the row is too long.
        var entries = RowEntry().Matches(lines.Text).Take(columns.Count + 1);
        string[] row = [.. entries.Select(entry => entry.Value.Trim('"'))];
        bool isTooLong = columns.AreDeclared && row.Length > columns.Count;
        if (row.Length < columns.Count || isTooLong)
        {
            throw lines.Refusal($"expected the {columns.Count} columns of {what}");
        }

        return row;
    }

    /// <summary>The element in a column, which holds either a name or an atomic number.</summary>
    private string Element(string[] row, int column)
    {
        string? symbol = FortranNumber.Parse(row[column]) is { } atomicNumber
            ? ChemicalElements.Symbol(atomicNumber)
            : StructureFile.Element(row[column]);
        return symbol ?? throw lines.Refusal($"column {column + 1} names no element");
    }

    private double Number(string[] row, int column) =>
        FortranNumber.Parse(row[column]) ?? throw lines.Refusal($"column {column + 1} is not a number");

    private IEnumerable<string> Warnings(XyzCommentLine comment)
    {
        if (isolated && comment.Has("Lattice") && !comment.HasOpenBoundary)
        {
            yield return StructureFile.PeriodicMoleculeWarning;
        }

        if (!isolated && comment.HasOpenBoundary)
        {
            yield return "is not periodic along every vector, and is taken to be";
        }

        if (isolated && comment.MentionsBohr)
        {
            yield return "has a comment that speaks of bohr, but XYZ is read in Å; "
                + "for bohr, give positions and unit in the job";
        }
    }

    /// <summary>A text in double quotes, or else a run of characters without white space.</summary>
    [GeneratedRegex(@"""[^""]*""|\S+", RegexOptions.NonBacktracking)]
    private static partial Regex RowEntry();
}
