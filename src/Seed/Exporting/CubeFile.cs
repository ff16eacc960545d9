using System.Text;
using Dft.Numerics.Algebra;
using Dft.Numerics.Workflows;
using Dft.Seed.Files;

namespace Dft.Seed.Exporting;

/// <summary>
/// A field of the periodic block as a Gaussian cube file, in bohr and electrons per cubic bohr. The block is
/// shifted to put the defect in the middle.
/// </summary>
internal static class CubeFile
{
    private const int ValuesPerLine = 6;
    private const int CharactersPerValue = 13;

    /// <summary>An atom within this share of the block from a far face is put on the opposite face.</summary>
    private const double FaceTolerance = 1e-9;

    public static string Of(FieldMap fields, double[] values, string name)
    {
        var counts = fields.Grid.Counts;
        var steps = fields.Grid.Steps;
        var firstPoint = fields.Centre is { } centre
            ? (centre * steps.Inverse - (Vec3)counts / 2).Round()
            : default;

        var text = new StringBuilder(CharactersPerValue * values.Length);
        text.Append(null, $"qcdft: {name}, in electrons per cubic bohr\n");
        text.Append("OUTER LOOP: X, MIDDLE LOOP: Y, INNER LOOP: Z\n");
        text.Append(HeaderLine(fields.Atoms.Atoms.Length, fields.Origin + firstPoint * steps));
        text.Append(HeaderLine(counts.X, steps.A));
        text.Append(HeaderLine(counts.Y, steps.B));
        text.Append(HeaderLine(counts.Z, steps.C));
        AppendAtoms(text, fields, corner: ((Vec3)firstPoint).Over(counts));
        foreach (var point in counts.Points())
        {
            text.Append(null, $" {(float)values[counts.IndexOf(firstPoint + point)], 12:E5}");
            if ((point.Z + 1) % ValuesPerLine == 0 || point.Z == counts.Z - 1)
                text.Append('\n');
        }

        return text.ToString();
    }

    /// <summary>
    /// Lists each atom's image in the shifted block, whose corner is in fractional coordinates.
    /// </summary>
    private static void AppendAtoms(StringBuilder text, FieldMap fields, Vec3 corner)
    {
        foreach (var (ion, fractional) in fields.Atoms.Atoms)
        {
            var blocksAway = (fractional - corner + FaceTolerance * (Vec3)Int3.One).Floor();
            var position = fields.Origin + (fractional - blocksAway) * fields.Atoms.Cell;
            int atomicNumber = ChemicalElements.AtomicNumber(ion.Symbol);
            text.Append(null, $"{atomicNumber, 5} {ion.Valence, 11:F6} {Columns(position)}\n");
        }
    }

    private static string HeaderLine(int count, Vec3 vector) => $"{count, 5} {Columns(vector)}\n";

    private static string Columns(Vec3 vector) => $"{vector.X, 13:F8} {vector.Y, 13:F8} {vector.Z, 13:F8}";
}
