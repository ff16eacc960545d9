using Dft.Numerics;
using Dft.Numerics.Algebra;
using Dft.Numerics.Crystals;
using Dft.Numerics.Mechanics;
using Dft.Seed.Files;
using Dft.Seed.Files.Structures;

namespace Dft.Seed.Jobs;

/// <summary>Reads [crystal]: a named lattice, an explicit cell, or a structure file.</summary>
internal static class CrystalReader
{
    /// <summary>In bohr. Even H₂ is 1.4, so anything closer is a repeated atom or a wrong unit.</summary>
    private const double ClosestApproach = 1;

    private const double LongestEdge = 500;

    /// <summary>CrystalSymmetriser that moves nothing further than this goes unremarked.</summary>
    private const double NoticeableAngstrom = 5e-4;

    /// <summary>The crystal, and whether its size is only a guess.</summary>
    public static (Crystal Crystal, bool Guessed) Read(JobTable table, PotentialCatalog shelf)
    {
        if (table.Has("file")) return (FromFile(table, shelf), false);
        table.Forbid("goes with a file; add file, or remove it", "frame");
        return table.Has("cell") ? (Explicit(table, shelf), false) : Named(table, shelf);
    }

    /// <summary>What the file that a table names holds.</summary>
    public static (Structure Structure, string Path) StructureIn(JobTable table, bool isolated)
    {
        var (path, species, frame) = (Path.Combine(Path.GetDirectoryName(table.File) ?? "", table.Text("file")!), table.Texts("species"), table.Count("frame", 1, int.MaxValue));
        try
        {
            return (StructureFile.Read(TextFile.Read(path), species, frame, isolated), path);
        }
        catch (InputException refusal)
        {
            throw table.Refusal("file", refusal.Message);
        }
    }

    /// <summary>A table's unit of length, in bohr.</summary>
    public static double Unit(JobTable table) => (table.Text("unit") ?? throw table.Missing("unit", "\"bohr\"")) is var name && Units.Length.SizeOf(name.Trim()) is { } size ? size
        : throw table.Refusal("unit", $"\"{name}\" is not a unit of length; use \"bohr\", \"angstrom\" or \"nm\"");

    /// <summary>The same atoms, if no two are too close.</summary>
    public static Crystal Separated(Crystal crystal, Func<string, InputException> refusal) =>
        crystal.NearestNeighbourDistance is var nearest and < ClosestApproach ? throw refusal($"two atoms are {nearest:0.###} bohr apart; remove the repeated one, or check the unit") : crystal;

    private static Crystal FromFile(JobTable table, PotentialCatalog shelf)
    {
        table.Forbid("cannot go with a file; remove one of them", "lattice", "element", "a", "c", "unit", "cell", "fractional");
        var (structure, path) = StructureIn(table, isolated: false);
        CheckCell(structure.Cell, cause => table.Refusal("file", $"{path}: the cell {cause}"));
        var given = Checked(new(structure.Cell, [.. structure.Atoms.Select(atom => new Atom(shelf.For(atom.Symbol, table, "file"), atom.Fractional))]), cause => table.Refusal("file", $"{path}: {cause}"));
        var tidy = CrystalSymmetriser.Symmetrised(given);
        double moved = given.Atoms.Zip(tidy.Atoms, (a, b) => ((a.Fractional - b.Fractional) * given.Cell).Length).Append((given.Cell - tidy.Cell).MaxAbs).Max() * Units.AngstromPerBohr;
        shelf.Warnings.AddRange(structure.Warnings);
        if (moved > NoticeableAngstrom) shelf.Warnings.Add($"{path} is nearly symmetric, and was made so by moves of up to {moved:0.0000} Å; to keep it as it is, give it as an explicit cell");
        return tidy;
    }

    private static (Crystal, bool) Named(JobTable table, PotentialCatalog shelf)
    {
        table.Forbid("goes with an explicit cell; add cell, or remove it", "unit", "species", "fractional");
        var lattice = Enum.Parse<StandardLattice>(table.Choice("lattice", "hcp", "fcc", "bcc", "diamond") ?? throw table.Missing("lattice", "\"hcp\""), ignoreCase: true);
        var ion = shelf.For(table.Text("element") ?? throw table.Missing("element", "\"Mg\""), table, "element");
        double? a = table.Quantity("a", Units.Length, "2.5 bohr", "40 bohr"), c = table.Quantity("c", Units.Length, "2.5 bohr", "60 bohr");
        if (lattice != StandardLattice.Hcp) table.Forbid("a cubic lattice has only a; remove c", "c");
        else if (a is null != c is null) throw table.Refusal(a is null ? "a" : "c", "is missing; give both a and c, or neither to have them found");
        if (a is null && ion.IsAllElectron) throw table.Refusal("a", "is missing; an all-electron crystal needs its lattice constants, so sweep domain.strain to find them");
        return a is { } edge ? (lattice.Build(ion, edge, c), false) : (LatticeSearch.Guess(lattice.Build(ion, 8)), true);
    }

    private static Crystal Explicit(JobTable table, PotentialCatalog shelf)
    {
        table.Forbid("cannot go with an explicit cell; remove one of them", "lattice", "element", "a", "c");
        double unit = Unit(table);
        var cell = table.Vectors("cell") is [var a, var b, var c] ? unit * new Mat3(a, b, c) : throw table.Refusal("cell", "needs three rows, one for each vector");
        CheckCell(cell, cause => table.Refusal("cell", cause));

        string[] species = table.Texts("species") ?? throw table.Missing("species", "[\"Mg\", \"Mg\"]");
        var positions = table.Vectors("fractional") ?? throw table.Missing("fractional", "[[0, 0, 0], [0.5, 0.5, 0.5]]");
        if (species.Length is 0 or > Limits.CellAtoms) throw table.Refusal("species", $"needs from 1 to {Limits.CellAtoms} atoms");
        if (species.Length != positions.Length) throw table.Refusal("fractional", $"has {positions.Length} rows for {species.Length} species; give one row for each");
        return Checked(new(cell, [.. species.Zip(positions, (name, position) => new Atom(shelf.For(name, table, "species"), position))]), cause => table.Refusal("fractional", cause));
    }

    private static void CheckCell(Mat3 cell, Func<string, InputException> refusal)
    {
        var edges = cell.RowLengths;
        if (edges.MaxAbs > LongestEdge) throw refusal($"has a vector longer than {LongestEdge} bohr; check the unit");
        if (!(Math.Abs(cell.Determinant) > 0.01 * edges.X * edges.Y * edges.Z)) throw refusal("has no volume: its vectors lie in one plane, or nearly");
        if (new Lattice(cell).ShortestLength < ClosestApproach) throw refusal($"repeats in less than {ClosestApproach} bohr; check the unit");
    }

    private static Crystal Checked(Crystal crystal, Func<string, InputException> refusal) =>
        !crystal.Atoms.All(atom => atom.Fractional.MaxAbs <= 100) ? throw refusal("a position is over 100 cells away; fractional ones lie near 0 to 1")
        : Separated(crystal, refusal);
}
