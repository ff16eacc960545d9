using Dft.Numerics.Algebra;
using Dft.Numerics.Crystals;

namespace Dft.Seed.Files.Structures;

/// <summary>
/// The Crystallographic Information File of Hall, Allen and Brown, Acta Cryst. A 47, 655 (1991). A data block
/// gives a cell, symmetry operations, and sites. The atoms are the images of the sites under the operations.
/// </summary>
internal sealed class CifFile(CifBlock block)
{
    // The cell's vectors must lie within these bounds, in Å.
    private const double SmallestCellHeight = 0.1;
    private const double LargestCellComponent = 1e4;

    private const double LargestFractionalCoordinate = 100;
    private const double OccupancyTolerance = 1e-3;

    /// <summary>How far an operation may be from preserving the cell's lengths and angles.</summary>
    private const double IsometryTolerance = 1e-2;

    /// <summary>A fractional coordinate this little below a whole number counts as that number.</summary>
    private const double WrappingMargin = 1e-9;

    /// <summary>The tags that name or number a space group, in their current and their older forms.</summary>
    private static readonly string[] SpaceGroupTags =
    [
        "_space_group_name_h-m_alt",
        "_symmetry_space_group_name_h-m",
        "_space_group_name_hall",
        "_symmetry_space_group_name_hall",
        "_space_group_it_number",
        "_symmetry_int_tables_number",
    ];

    private readonly List<string> warnings = [];

    /// <summary>A structure for each block that has a cell or sites, read when it is asked for.</summary>
    public static IEnumerable<Structure> Read(TextFile file)
    {
        foreach (var block in new CifParser(file).ReadBlocks())
        {
            if (block.Has("_cell_length_a") || block.Has("_atom_site_fract_x"))
            {
                yield return new CifFile(block).ReadStructure();
            }
        }
    }

    private Structure ReadStructure()
    {
        var cell = ReadCell();
        var operations = ReadOperations(cell);
        var lattice = new Lattice(cell);
        var atoms = new DistinctAtoms(cell);
        foreach (var site in ReadSites(cell))
        {
            var position = OnSymmetryElement(site.Fractional, operations, lattice, cell);
            foreach (var image in SpaceGroup.Orbit(operations, position))
            {
                atoms.Add(site.Symbol, WrapIntoCell(image));
                StructureFile.CheckAtomCount(atoms.All.Count, cause => block.Refusal(site.Name, cause));
            }
        }

        CheckFormula(atoms.All);
        return new Structure(cell, [.. atoms.All], [.. warnings]);
    }

    /// <summary>The cell in bohr, with its first vector along x and its second in the xy plane.</summary>
    private Mat3 ReadCell()
    {
        double cosAlpha = CellCosine("alpha");
        double cosBeta = CellCosine("beta");
        double cosGamma = CellCosine("gamma");
        double sinGamma = Math.Sqrt(1 - cosGamma * cosGamma);

        // The third vector's direction makes the angle β with the first vector, and α with the second.
        double thirdY = (cosAlpha - cosBeta * cosGamma) / sinGamma;
        double thirdZ = Math.Sqrt(1 - cosBeta * cosBeta - thirdY * thirdY);
        var a = CellLength("a") * new Vec3(1, 0, 0);
        var b = CellLength("b") * new Vec3(cosGamma, sinGamma, 0);
        var c = CellLength("c") * new Vec3(cosBeta, thirdY, thirdZ);
        var cell = new Mat3(a, b, c);

        // Impossible angles give NaN, which fails these comparisons.
        bool hasVolume = a.X > SmallestCellHeight && b.Y > SmallestCellHeight && c.Z > SmallestCellHeight;
        bool isCell = hasVolume && cell.MaxAbs < LargestCellComponent;
        if (!isCell)
        {
            throw block.Refusal(block.Column("_cell_length_a")[0], "these lengths and angles make no cell");
        }

        return cell / Units.AngstromPerBohr;
    }

    private double CellLength(string name) => block.Number(block.Column($"_cell_length_{name}")[0]);

    /// <summary>The cosine is rounded to 15 decimals, which makes that of 120° exactly −1/2.</summary>
    private double CellCosine(string name)
    {
        double degrees = block.Number(block.Column($"_cell_angle_{name}")[0]);
        return Math.Round(double.CosPi(degrees / 180), 15);
    }

    private SymmetryOperation[] ReadOperations(Mat3 cell)
    {
        var listed = block.OptionalColumn("_space_group_symop_operation_xyz")
            ?? block.OptionalColumn("_symmetry_equiv_pos_as_xyz");
        if (listed is null)
        {
            CheckSpaceGroupIsP1();
            return [SymmetryOperation.Identity];
        }

        if (listed.Count > CifOperations.MostOperations)
        {
            throw block.Refusal(
                listed[0],
                $"there are more than the limit of {CifOperations.MostOperations} symmetry operations"
            );
        }

        SymmetryOperation[] operations = [.. listed.Select(ParseOperation)];
        if (!CifOperations.FormAGroup(operations))
        {
            throw block.Refusal(
                listed[0],
                "the symmetry operations do not form a group; one is missing or damaged"
            );
        }

        for (int i = 0; i < operations.Length; i++)
        {
            if (!operations[i].IsIsometryOf(cell, IsometryTolerance))
            {
                throw block.Refusal(listed[i], "this operation is no symmetry of the cell");
            }
        }

        return CifOperations.Distinct(operations);
    }

    private SymmetryOperation ParseOperation(CifToken value)
    {
        return CifOperations.Parse(value.Text)
            ?? throw block.Refusal(value, "this is not a symmetry operation, such as '-x, y+1/2, z'");
    }

    /// <summary>There is no table of space groups here, so only P1 can do without its operations.</summary>
    private void CheckSpaceGroupIsP1()
    {
        var values = SpaceGroupTags.SelectMany(tag => block.OptionalColumn(tag) ?? []);
        CifToken[] names = [.. values.Where(value => !value.IsPlaceholder)];
        foreach (var name in names)
        {
            string compact = name.Text.Replace(" ", "", StringComparison.Ordinal).ToUpperInvariant();
            if (compact is not ("P1" or "1"))
            {
                throw block.Refusal(
                    name,
                    $"the space group {name.Text} is given with no symmetry operations; "
                        + "save the file with them, or in P1"
                );
            }
        }

        if (names.Length == 0)
        {
            warnings.Add("has no space group, and is taken to list every atom");
        }
    }

    private IEnumerable<ListedSite> ReadSites(Mat3 cell)
    {
        bool isCartesian = !block.Has("_atom_site_fract_x") && block.Has("_atom_site_cartn_x");
        string prefix = isCartesian ? "_atom_site_cartn_" : "_atom_site_fract_";
        var toFractional = isCartesian ? cell.Inverse / Units.AngstromPerBohr : Mat3.Identity;

        var coordinates = Array.ConvertAll(["x", "y", "z"], axis => block.Column(prefix + axis));
        var names = block.OptionalColumn("_atom_site_type_symbol") ?? block.Column("_atom_site_label");
        var occupancies = block.OptionalColumn("_atom_site_occupancy");
        bool coordinatesMatch = coordinates.All(column => column.Count == names.Count);
        bool occupanciesMatch = occupancies is null || occupancies.Count == names.Count;
        if (!coordinatesMatch || !occupanciesMatch)
        {
            throw block.Refusal(
                names[0],
                "the sites' names, coordinates and occupancies are not in one loop"
            );
        }

        foreach (var (row, name) in names.Index())
        {
            if (occupancies is not null)
            {
                CheckFullyOccupied(name, occupancies[row]);
            }

            string symbol = Element(name.Text)
                ?? throw block.Refusal(name, StructureFile.NoElementIn(name.Text));
            var fractional = Vec3.Of(axis => block.Number(coordinates[axis][row])) * toFractional;
            if (fractional.MaxAbs > LargestFractionalCoordinate)
            {
                throw block.Refusal(name, "this site's coordinates are out of all range");
            }

            yield return new ListedSite(name, symbol, fractional);
        }
    }

    private void CheckFullyOccupied(CifToken name, CifToken occupancy)
    {
        if (!occupancy.IsPlaceholder && Math.Abs(block.Number(occupancy) - 1) > OccupancyTolerance)
        {
            throw block.Refusal(
                occupancy,
                $"{name.Text} has a partial occupancy of {occupancy.Text}, which is not supported; "
                    + "build an ordered cell"
            );
        }
    }

    /// <summary>The element of a site. A label may run on in letters after it, as MgA1 and Ow do.</summary>
    private static string? Element(string label)
    {
        string? symbol = StructureFile.Element(label);
        if (symbol is not null || label.Length < 2)
        {
            return symbol;
        }

        string? twoLetterSymbol = ChemicalElements.Symbol(label[..2]);
        bool mayBeOneLetter = char.IsUpper(label[0]) && char.IsAsciiLetter(label[1]);
        string? oneLetterSymbol = mayBeOneLetter ? ChemicalElements.Symbol(label[..1]) : null;
        return twoLetterSymbol ?? oneLetterSymbol;
    }

    /// <summary>
    /// Rounded coordinates put a site slightly off the axis or the mirror that it lies on, so that some of
    /// its images almost coincide with it. The mean of those images lies exactly on the axis or mirror.
    /// </summary>
    private static Vec3 OnSymmetryElement(
        Vec3 position,
        SymmetryOperation[] operations,
        Lattice lattice,
        Mat3 cell
    )
    {
        var offsets = operations.Select(operation =>
            lattice.NearestImage(operation.Apply(position) - position)
        );
        Vec3[] small = [.. offsets.Where(offset => (offset * cell).Length < DistinctAtoms.SameAtomDistance)];
        return position + Vec3.Sum(small) / small.Length;
    }

    private static Vec3 WrapIntoCell(Vec3 fractional) =>
        fractional - (fractional + WrappingMargin * (Vec3)Int3.One).Floor();

    private void CheckFormula(IReadOnlyList<StructureAtom> atoms)
    {
        if (block.OptionalColumn("_chemical_formula_sum") is not [var formula])
        {
            return;
        }

        if (CifFormula.Warning(formula.Text, atoms) is { } warning)
        {
            warnings.Add(warning);
        }
    }

    /// <summary>A row of the loop of sites. Its name is kept for the line number in messages.</summary>
    private readonly record struct ListedSite(CifToken Name, string Symbol, Vec3 Fractional);
}
