using System.Text;
using Dft.Numerics.Algebra;
using Dft.Numerics.Studies;
using Dft.Seed.Files;

namespace Dft.Seed.Exporting;

/// <summary>A field of the block as a Gaussian cube, in bohr and electrons per cubic bohr, with the defect in the middle.</summary>
internal static class CubeFile
{
    public static string Of(FieldMap fields, double[] values, string name)
    {
        var (counts, steps) = (fields.Grid.Counts, fields.Grid.Steps);
        var first = fields.Centre is { } centre ? (centre * steps.Inverse - (Vec3)counts / 2).Round() : default;
        static string Row(int count, Vec3 v, string between = "") => $"{count,5}{between} {v.X,13:F8} {v.Y,13:F8} {v.Z,13:F8}\n";
        var text = new StringBuilder(13 * values.Length)
            .Append(null, $"qcdft: {name}, in electrons per cubic bohr\nOUTER LOOP: X, MIDDLE LOOP: Y, INNER LOOP: Z\n")
            .Append(Row(fields.Atoms.Atoms.Length, fields.Origin + first * steps)).Append(Row(counts.X, steps.A)).Append(Row(counts.Y, steps.B)).Append(Row(counts.Z, steps.C));
        foreach (var (ion, at) in fields.Atoms.Atoms)
            text.Append(Row(ChemicalElements.AtomicNumber(ion.Symbol), fields.Origin + (at - (at - ((Vec3)first).Over(counts) + 1e-9 * (Vec3)Int3.One).Floor()) * fields.Atoms.Cell, $" {ion.Valence,11:F6}"));
        foreach (var point in counts.Points())
            text.Append(null, $" {(float)values[counts.IndexOf(first + point)],12:E5}").Append(point.Z % 6 == 5 || point.Z == counts.Z - 1 ? "\n" : "");
        return text.ToString();
    }
}
