using Dft.Numerics.Algebra;
using Dft.Numerics.Crystals;

namespace Dft.Seed.Files.Structures;

/// <summary>One data block of a CIF file: its cell, and its sites expanded by its symmetry operations. The first vector lies along x, and the second in the xy plane.</summary>
internal sealed class CifFile(TextFile file, Dictionary<string, List<CifValue>> block)
{
    private static readonly string[] GroupTags =
        ["_space_group_name_h-m_alt", "_symmetry_space_group_name_h-m", "_space_group_name_hall", "_symmetry_space_group_name_hall", "_space_group_it_number", "_symmetry_int_tables_number"];

    private readonly List<string> warnings = [];

    public static IEnumerable<Structure> Read(TextFile file) =>
        CifSyntax.Blocks(file).Where(block => block.Keys.Any(tag => tag is "_cell_length_a" or "_atom_site_fract_x")).Select(block => new CifFile(file, block).Structure());

    private Structure Structure()
    {
        var cell = Cell();
        var (operations, lattice, atoms) = (Operations(cell), new Lattice(cell), new DistinctAtoms(cell));
        bool cartesian = !block.ContainsKey("_atom_site_fract_x") && block.ContainsKey("_atom_site_cartn_x");
        var coordinates = Array.ConvertAll(["x", "y", "z"], axis => Column($"_atom_site_{(cartesian ? "cartn" : "fract")}_{axis}"));
        var (names, occupancies) = (block.GetValueOrDefault("_atom_site_type_symbol") ?? Column("_atom_site_label"), block.GetValueOrDefault("_atom_site_occupancy"));
        if (coordinates.Append(occupancies ?? names).Any(column => column.Count != names.Count)) throw Refusal(names[0], "the sites' names, coordinates and occupancies are not in one loop");
        foreach (var (site, name) in names.Index())
        {
            if (occupancies?[site] is { Text: not ("?" or ".") } share && Math.Abs(Number(share) - 1) > 1e-3)
                throw Refusal(share, $"{name.Text} has a partial occupancy of {share.Text}, which is not supported; build an ordered cell");
            string symbol = Element(name);
            var position = Vec3.Of(axis => Number(coordinates[axis][site])) * (cartesian ? cell.Inverse / Units.AngstromPerBohr : Mat3.Identity);
            if (position.MaxAbs > 100) throw Refusal(name, "this site's coordinates are out of all range");
            var near = operations.Select(operation => lattice.NearestImage(operation.Apply(position) - position)).Where(offset => (offset * cell).Length < DistinctAtoms.SameAtom).ToArray();
            var images = SpaceGroup.Orbit(operations, position + Vec3.Sum(near) / near.Length).Select(image => image - (image + 1e-9 * (Vec3)Int3.One).Floor());
            foreach (var image in images)
            {
                atoms.Add(symbol, image);
                if (StructureFile.Excess(atoms.All.Count) is { } excess) throw Refusal(name, excess);
            }
        }

        CheckFormula([.. atoms.All.Select(atom => atom.Symbol)]);
        return new(cell, [.. atoms.All], [.. warnings]);
    }

    private Mat3 Cell()
    {
        double Length(string name) => Number(Column($"_cell_length_{name}")[0]);
        double Cosine(string name) => Math.Round(double.CosPi(Number(Column($"_cell_angle_{name}")[0]) / 180), 15);
        var (alpha, beta, gamma) = (Cosine("alpha"), Cosine("beta"), Cosine("gamma"));
        double sine = Math.Sqrt(1 - gamma * gamma), y = (alpha - beta * gamma) / sine;
        var cell = new Mat3(Length("a") * Mat3.Identity.A, Length("b") * new Vec3(gamma, sine, 0), Length("c") * new Vec3(beta, y, Math.Sqrt(1 - beta * beta - y * y)));
        return cell is { A.X: > 0.1, B.Y: > 0.1, C.Z: > 0.1, MaxAbs: < 1e4 } ? cell / Units.AngstromPerBohr : throw Refusal(Column("_cell_length_a")[0], "these lengths and angles make no cell");
    }

    private SymmetryOperation[] Operations(Mat3 cell)
    {
        if ((block.GetValueOrDefault("_space_group_symop_operation_xyz") ?? block.GetValueOrDefault("_symmetry_equiv_pos_as_xyz")) is not { } listed)
        {
            CifValue[] named = [.. GroupTags.SelectMany(tag => block.GetValueOrDefault(tag) ?? []).Where(value => value.Text is not ("?" or "."))];
            foreach (var name in named.Where(name => name.Text.Replace(" ", "", StringComparison.Ordinal).ToUpperInvariant() is not ("P1" or "1")))
                throw Refusal(name, $"the space group {name.Text} is given with no symmetry operations; save the file with them, or in P1");
            if (named.Length == 0) warnings.Add("has no space group, and is taken to list every atom");
            return [SymmetryOperation.Identity];
        }

        if (listed.Count > CifOperations.Most) throw Refusal(listed[0], $"there are more than the limit of {CifOperations.Most} symmetry operations");
        SymmetryOperation[] operations = [.. listed.Select(value => CifOperations.Parse(value.Text) ?? throw Refusal(value, "this is not a symmetry operation, such as '-x, y+1/2, z'"))];
        if (!CifOperations.FormAGroup(operations)) throw Refusal(listed[0], "the symmetry operations do not form a group; one is missing or damaged");
        return Array.FindIndex(operations, operation => !operation.IsIsometryOf(cell, 1e-2)) is >= 0 and var odd ? throw Refusal(listed[odd], "this operation is no symmetry of the cell")
            : CifOperations.Distinct(operations);
    }

    /// <summary>A label may run on after its element, as MgA1 and Ow do.</summary>
    private string Element(CifValue name) => StructureFile.Element(name.Text)
        ?? (name.Text.Length > 1 ? ChemicalElements.Symbol(name.Text[..2]) ?? (char.IsUpper(name.Text[0]) && char.IsAsciiLetter(name.Text[1]) ? ChemicalElements.Symbol(name.Text[..1]) : null) : null)
        ?? throw Refusal(name, $"\"{name.Text[..Math.Min(40, name.Text.Length)]}\" does not begin with a chemical symbol");

    private void CheckFormula(string[] symbols)
    {
        if (block.GetValueOrDefault("_chemical_formula_sum") is not [var formula]) return;
        var terms = formula.Text.Split([' ', '\n'], 200, StringSplitOptions.RemoveEmptyEntries)
            .Select(term => StructureFile.Element(term) is { } symbol ? (Symbol: symbol, Count: term.Length == symbol.Length ? 1 : NumberLines.Number(term.AsSpan(symbol.Length))) : default).ToArray();
        if (terms.All(term => term.Count > 0) && terms.Any(term => Math.Abs((double)symbols.Count(symbol => symbol == term.Symbol) / symbols.Length - (term.Count / terms.Sum(other => other.Count))!.Value) > 1e-3))
            warnings.Add($"has the formula {formula.Text}, and its sites give {string.Join(' ', symbols.CountBy(symbol => symbol).Select(kind => kind.Key + kind.Value))}");
    }

    private List<CifValue> Column(string tag) => block.GetValueOrDefault(tag) ?? throw new InputException($"{file.Path}: has no {tag}; the file is damaged or cut short");

    /// <summary>An uncertainty in brackets is dropped.</summary>
    private double Number(CifValue value) =>
        NumberLines.Number(value.Text.Split('(') is [var number, [.. var digits, ')']] && digits.All(char.IsAsciiDigit) ? number : value.Text) ?? throw Refusal(value, "expected a number");

    private InputException Refusal(CifValue value, string cause) => new($"{file.Path}, line {value.Line}: {cause}");
}
