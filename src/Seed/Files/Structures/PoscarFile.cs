using Dft.Numerics.Algebra;

namespace Dft.Seed.Files.Structures;

/// <summary>VASP's POSCAR and CONTCAR: a title, the scale, three vectors, names, counts, the kind of coordinates, and the positions.</summary>
internal static class PoscarFile
{
    public static Structure Read(TextFile file, string[]? species)
    {
        var lines = new NumberLines(file, StructureFile.Formats);
        string[] Next(string what)
        {
            lines.Next(what);
            return Uncommented(lines.Text);
        }

        Vec3 Vector(string what) => Numbers(Next(what)) is [var x, var y, var z, ..] ? new(x, y, z) : throw lines.Refusal($"expected {what} as three numbers; the file is damaged, or is not {StructureFile.Formats}");

        string[] title = Next("the title");
        bool untitled = lines.FollowsBlank && Numbers(title).Length > 0 && Numbers(SecondLine(file)).Length > 1;
        string[] factors = untitled ? title : Next("the scale");
        double[] scale = Numbers(factors);
        if (scale is not ([not 0] or [> 0, > 0, > 0]) || factors.Skip(scale.Length).Any(word => NumberLines.Number(word) is not null))
            throw lines.Refusal($"expected one scale, a negative volume, or three scales; the file is damaged, or is not {StructureFile.Formats}");
        var vectors = new Mat3(Vector("the first vector"), Vector("the second vector"), Vector("the third vector"));
        var stretch = Mat3.Diagonal(scale is [var sx, var sy, var sz] ? new(sx, sy, sz) : (scale[0] > 0 ? scale[0] : Math.Cbrt(-scale[0] / Math.Abs(vectors.Determinant))) * (Vec3)Int3.One);
        var cell = StructureFile.InBohr(Math.Abs(vectors.Determinant) > 0 ? vectors * stretch : default, lines.Refusal);

        string[] words = Next("the elements or their counts");
        string[]? names = Numbers(words).Length > 0 ? null
            : Array.ConvertAll(words, name => StructureFile.Element(name) ?? throw lines.Refusal($"\"{name[..Math.Min(40, name.Length)]}\" does not begin with a chemical symbol"));
        double[] counts = Numbers(names is null ? words : Next("the counts"));
        if (counts.Length == 0 || counts.Any(count => count < 0 || count % 1 != 0) || counts.Sum() == 0 || counts.Length != (names?.Length ?? counts.Length))
            throw lines.Refusal("expected a whole number of atoms for each element");
        if (StructureFile.Excess(counts.Sum()) is { } excess) throw lines.Refusal(excess);

        char Kind() => char.ToLowerInvariant(Next("Direct or Cartesian").FirstOrDefault(" ")[0]);
        char kind = Kind();
        bool selective = kind == 's';
        if (selective) kind = Kind();

        // VASP reads a blank line here as Direct, and then the first position has been read already.
        bool unnamed = lines.FollowsBlank && Numbers(Uncommented(lines.Text)).Length >= 3, cartesian = kind is 'c' or 'k';
        if (!unnamed && !cartesian && kind is not ('d' or 'f')) throw lines.Refusal("expected Direct or Cartesian");
        var rows = Enumerable.Range(0, (int)counts.Sum()).Select(atom => (
            Position: atom == 0 && unnamed ? Vec3.Unflatten(Numbers(Uncommented(lines.Text))[..3])[0] : Vector($"position {atom + 1} of {counts.Sum()}"), Flags: Uncommented(lines.Text)[3..])).ToArray();
        CheckEnd(lines, rows.Length);

        string[] warnings = selective && rows.Any(row => row.Flags.Take(3).Any(flag => flag.TrimStart('.') is ['F' or 'f', ..])) ? ["holds some atoms by selective dynamics, which is not followed"] : [];
        if (names is not null && species is not null) throw new InputException($"{file.Path}: names its own elements; remove species from the job");
        string[]? Symbols(IEnumerable<string> given) => given.Select(StructureFile.Element).ToArray() is var found && found.Length == counts.Length && !found.Contains(null) ? [.. found.OfType<string>()] : null;
        if (names is null && species is null && Symbols(title) is { } guessed) (names, warnings) = (guessed, [.. warnings, $"has no line of elements, so {string.Join(' ', guessed)} is taken from its title"]);
        names ??= Symbols(species ?? []) ?? throw new InputException(
            $"{file.Path}: has no line of elements; give one for each of its {counts.Length} counts beside file, as in species = [{string.Join(", ", counts.Select(_ => "\"Mg\""))}]");
        var toFractional = cartesian ? stretch * cell.Inverse / Units.AngstromPerBohr : Mat3.Identity;
        return new(cell, [.. names.Zip(counts).SelectMany(group => Enumerable.Repeat(group.First, (int)group.Second)).Zip(rows, (name, row) => (name, row.Position * toFractional))], [.. warnings]);
    }

    /// <summary>Velocities may follow, one for each atom. Any other number of rows means that the counts are wrong.</summary>
    private static void CheckEnd(NumberLines lines, int atoms)
    {
        int rows = 0;
        for (bool first = true; !lines.AtEnd; first = false)
        {
            lines.Next("the velocities");
            if (Numbers(Uncommented(lines.Text)).Length < 3) break;
            if (first && !lines.FollowsBlank) throw lines.Refusal($"there are more positions than the {atoms} that the counts say");
            rows++;
        }

        if (rows != 0 && rows != atoms) throw lines.Refusal($"{rows} rows follow the {atoms} positions that the counts say; a line is missing or repeated");
    }

    private static string[] SecondLine(TextFile file)
    {
        var lines = new NumberLines(file, StructureFile.Formats);
        lines.Next("the title");
        lines.Next("the scale");
        return Uncommented(lines.Text);
    }

    private static string[] Uncommented(string line) => line.Split(['!', '#'], 2)[0].Split([' ', '\t'], 1000, StringSplitOptions.RemoveEmptyEntries);

    private static double[] Numbers(string[] words) => [.. words.Select(word => NumberLines.Number(word)).TakeWhile(number => number is not null).OfType<double>()];
}
